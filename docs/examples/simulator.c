/* A host shaped like a real simulator, with its own memory, event queue, interrupt logic and tape
 * storage. A bootstrap reads the first block of a tape into memory. Usage: simulator IMAGE */
#include <mtc9640.h>

#include <errno.h>
#include <limits.h>
#include <stdio.h>

#define MEMORY_WORDS 0x8000U
#define TICK 1000U /* nanoseconds; each instruction takes one */
#define CHANNEL 0x1600U
#define BOOT_ADDRESS 0x0200U /* in bytes: word 0x100 */
#define BOOT_RANGE 0x1000U
#define BOOT_LEVEL 10U

enum { EVENT_CLOCK, EVENT_TAPE, EVENTS };

typedef struct simulator {
    uint16_t memory[MEMORY_WORDS];
    uint64_t now;         /* in ticks */
    uint64_t due[EVENTS]; /* the event queue; UINT64_MAX is not queued */
    unsigned level;       /* the CP's */
    unsigned interrupter; /* the channel whose interrupt it has taken */
    mtc_controller *tape;
    uint64_t tape_time; /* how far the controller has been advanced */
} simulator;

/* ---- Memory and interrupts ------------------------------------------------------------------ */

static void store_byte(simulator *sim, uint32_t address, uint8_t byte)
{
    uint16_t *word = &sim->memory[address / 2];
    *word = (uint16_t)(address % 2 ? (*word & 0xFF00) | byte : (*word & 0x00FF) | byte << 8);
}

static megabus_answer memory_cycle(void *user, const megabus_cycle *cycle, megabus_cycle *reply)
{
    simulator *sim = user;
    const uint32_t address = cycle->address;
    if (address / 2 >= MEMORY_WORDS) {
        return MEGABUS_TIMEOUT;
    }
    if (!(cycle->lines & MEGABUS_WRITE)) {
        reply->data = sim->memory[address / 2];
    } else if (cycle->lines & MEGABUS_BYTE) {
        store_byte(sim, address, (uint8_t)(address % 2 ? cycle->data : cycle->data >> 8));
    } else {
        sim->memory[address / 2] = cycle->data;
    }
    return MEGABUS_ACK;
}

static bool store_span(void *user, uint32_t address, const uint8_t *bytes, size_t count)
{
    if (address + count > sizeof(uint16_t) * MEMORY_WORDS) {
        return false;
    }
    for (uint32_t i = 0; i < count; i++) {
        store_byte(user, address + i, bytes[i]);
    }
    return true;
}

static bool interrupt(void *user, unsigned cp_channel, unsigned channel, unsigned level)
{
    simulator *sim = user;
    if (cp_channel != 0 || level >= sim->level) {
        return false;
    }
    sim->level = level;
    sim->interrupter = channel;
    return true;
}

static void report(void *user, const mtc_error *error)
{
    (void)user;
    fprintf(stderr, "%s\n", error->message);
}

/* ---- Time ----------------------------------------------------------------------------------- */

static void tape_catch_up(simulator *sim)
{
    mtc_advance(sim->tape, (sim->now - sim->tape_time) * TICK);
    sim->tape_time = sim->now;
}

static void tape_schedule(simulator *sim)
{
    const uint64_t delay = mtc_next_event(sim->tape);
    sim->due[EVENT_TAPE] = delay == MTC_NEVER ? UINT64_MAX : sim->now + (delay + TICK - 1) / TICK;
}

/* The end of each instruction. */
static void tick(simulator *sim)
{
    sim->now++;
    if (sim->due[EVENT_CLOCK] <= sim->now) {
        sim->due[EVENT_CLOCK] += 8333; /* some other device, at 120 Hz */
    }
    if (sim->due[EVENT_TAPE] <= sim->now) {
        tape_catch_up(sim);
        tape_schedule(sim);
    }
}

static void idle(simulator *sim)
{
    const uint64_t *due = sim->due;
    const uint64_t next = due[EVENT_TAPE] < due[EVENT_CLOCK] ? due[EVENT_TAPE] : due[EVENT_CLOCK];
    if (next > sim->now) {
        sim->now = next - 1;
    }
    tick(sim);
}

/* ---- Instructions --------------------------------------------------------------------------- */

/* Returns the I indicator: whether the command was accepted. */
static bool io(simulator *sim, unsigned function, uint16_t *word)
{
    tape_catch_up(sim);
    const megabus_answer answer = function % 2 ? mtc_output(sim->tape, CHANNEL, function, *word)
                                               : mtc_input(sim->tape, CHANNEL, function, word);
    tape_schedule(sim);
    tick(sim);
    return answer == MEGABUS_ACK;
}

static bool iold(simulator *sim, uint32_t address, uint16_t range)
{
    tape_catch_up(sim);
    const megabus_answer answer = mtc_iold(sim->tape, CHANNEL, address, range);
    tape_schedule(sim);
    tick(sim);
    return answer == MEGABUS_ACK;
}

static void lev(simulator *sim, unsigned level)
{
    tape_catch_up(sim);
    sim->level = level;
    mtc_resume_interrupts(sim->tape);
    tape_schedule(sim);
    tick(sim);
}

/* ---- Tape storage: a stdio file, read only -------------------------------------------------- */

static int image_length(void *user, uint64_t *length)
{
    const long end = fseek(user, 0, SEEK_END) == 0 ? ftell(user) : -1;
    *length = (uint64_t)end;
    return end < 0 ? EIO : 0;
}

static int image_read(void *user, uint64_t offset, void *bytes, size_t count)
{
    const bool found = offset <= LONG_MAX && fseek(user, (long)offset, SEEK_SET) == 0;
    return found && fread(bytes, 1, count, user) == count ? 0 : EIO;
}

static void image_close(void *user)
{
    fclose(user);
}

/* The library closes `file`, whatever happens. */
static bool attach(magtape_drive *drive, FILE *file, const char *name, mtc_error *error)
{
    const magtape_storage storage = {.size = sizeof storage,
                                     .user = file,
                                     .length = image_length,
                                     .read = image_read,
                                     .close = image_close};
    magtape_reel *reel = magtape_reel_open_storage(&storage, name, NULL, error);
    if (reel && !magtape_drive_mount_ready(drive, reel, error)) {
        magtape_reel_close(reel, NULL);
        return false;
    }
    return reel != NULL;
}

/* ---- The machine ---------------------------------------------------------------------------- */

static magtape_drive *power_on(simulator *sim, mtc_error *error)
{
    const mtc_options options = {.size = sizeof options,
                                 .channel = CHANNEL,
                                 .user = sim,
                                 .report = report,
                                 .memory = memory_cycle,
                                 .store_span = store_span,
                                 .interrupt = interrupt};
    sim->tape = mtc_create(&options, error);
    return sim->tape ? mtc_add_drive(sim->tape, 0, "MTU9610", error) : NULL;
}

/* Stands for the guest's instructions; it is not the DPS 6's own bootstrap. */
static bool bootstrap(simulator *sim)
{
    mtc_master_clear(sim->tape); /* takes back the Attention that mounting has set */
    tape_schedule(sim);
    uint16_t control = BOOT_LEVEL;
    uint16_t task = MTC_TASK_READ;
    if (!io(sim, MTC_OUTPUT_INTERRUPT, &control) || !iold(sim, BOOT_ADDRESS, BOOT_RANGE) ||
        !io(sim, MTC_OUTPUT_TASK, &task)) {
        return false;
    }
    /* At level 0 the CP refuses the interrupt, and the controller keeps it until LEV. */
    while (sim->due[EVENT_TAPE] != UINT64_MAX) {
        idle(sim);
    }
    lev(sim, 63);
    printf("interrupt from 0x%04X at level %u after %.1f ms\n", sim->interrupter, sim->level,
           (double)sim->now * TICK / 1e6);

    uint16_t status = 0;
    uint16_t residue = 0;
    if (!io(sim, MTC_INPUT_STATUS1, &status) || !io(sim, MTC_INPUT_RANGE, &residue)) {
        return false;
    }
    const uint16_t *boot = &sim->memory[BOOT_ADDRESS / 2];
    printf("status 0x%04X, %u bytes\n", status, BOOT_RANGE - residue);
    printf("%04X: %04X %04X %04X %04X\n", BOOT_ADDRESS / 2, boot[0], boot[1], boot[2], boot[3]);
    return (status & ~MTC_S1_UNEQUAL_LENGTH) == MTC_S1_READY;
}

int main(int argc, char **argv)
{
    static simulator sim;
    mtc_error error;
    if (argc != 2) {
        fprintf(stderr, "usage: simulator IMAGE\n");
        return 2;
    }
    int status = 2;
    magtape_drive *drive = power_on(&sim, &error);
    FILE *file = drive ? fopen(argv[1], "rb") : NULL;
    if (drive && !file) {
        perror(argv[1]);
    } else if (!drive || !attach(drive, file, argv[1], &error)) {
        report(NULL, &error);
    } else {
        status = bootstrap(&sim) ? 0 : 1;
    }
    mtc_destroy(sim.tape);
    return status;
}
