/* The shortest host: a machine from an INI file, on the library's own Megabus. It reads the first
 * block of drive 0 and prints it. Usage: first_read first_read.ini */
#include <mtc9640.h>

#include <stdio.h>

enum { CHANNEL = 0x1600, BUFFER = 0x1000, RANGE = 2048, LEVEL = 10 };

static void report(void *user, const mtc_error *error)
{
    (void)user;
    fprintf(stderr, "%s\n", error->message);
}

static bool read_block(megabus_bus *bus, megabus_cp *cp)
{
    if (megabus_cp_output(cp, CHANNEL, MTC_OUTPUT_INTERRUPT, LEVEL) != MEGABUS_ACK ||
        megabus_cp_iold(cp, CHANNEL, BUFFER, RANGE) != MEGABUS_ACK ||
        megabus_cp_output(cp, CHANNEL, MTC_OUTPUT_TASK, MTC_TASK_READ) != MEGABUS_ACK) {
        fprintf(stderr, "channel 0x%04X does not take the order\n", CHANNEL);
        return false;
    }
    megabus_advance(bus, MTC_NEVER); /* until nothing is scheduled */

    unsigned channel = 0;
    unsigned level = 0;
    while (megabus_cp_take_interrupt(cp, &channel, &level)) {
        printf("interrupt from 0x%04X at level %u\n", channel, level);
    }
    uint16_t status = 0;
    uint16_t residue = 0;
    megabus_cp_input(cp, CHANNEL, MTC_INPUT_STATUS1, &status);
    megabus_cp_input(cp, CHANNEL, MTC_INPUT_RANGE, &residue);
    printf("status 0x%04X, %d bytes\n", status, RANGE - residue);

    uint32_t memory_bytes = 0;
    const uint8_t *memory = megabus_memory(bus, &memory_bytes);
    for (uint32_t at = BUFFER; at < (uint32_t)(BUFFER + RANGE - residue) && at < memory_bytes;
         at++) {
        putchar(memory[at] >= ' ' && memory[at] <= '~' ? memory[at] : '.');
    }
    putchar('\n');
    return (status & ~MTC_S1_UNEQUAL_LENGTH) == MTC_S1_READY;
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        fprintf(stderr, "usage: first_read INI\n");
        return 2;
    }
    mtc_error error;
    const mtc_machine_options options = {.size = sizeof options, .report = report};
    mtc_machine *machine = mtc_machine_open(argv[1], &options, &error);
    if (!machine) {
        report(NULL, &error);
        return 2;
    }
    const bool good = read_block(mtc_machine_bus(machine), mtc_machine_cp(machine));
    if (!mtc_machine_close(machine, &error)) {
        report(NULL, &error);
        return 2;
    }
    return good ? 0 : 1;
}
