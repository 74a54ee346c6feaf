#include "tests/support/rig.h"

static void keep_report(void *user, const mtc_error *error)
{
    rig *r = user;
    r->reports++;
    r->report = *error;
}

void rig_open(rig *r, const mtc_options *options, const char *model)
{
    mtc_error error;
    *r = (rig){.bus = megabus_create(NULL, &error)};
    ck_assert_msg(r->bus != NULL, "%s", error.message);
    r->memory = megabus_memory(r->bus, NULL);
    r->cp = megabus_add_cp(r->bus, NULL, &error);
    ck_assert_msg(r->cp != NULL, "%s", error.message);

    mtc_options wired = options ? *options : (mtc_options){0};
    wired.size = sizeof wired;
    wired.bus = r->bus;
    wired.user = r;
    wired.report = keep_report;
    r->mtc = mtc_create(&wired, &error);
    ck_assert_msg(r->mtc != NULL, "%s", error.message);
    for (unsigned i = 0; i < MTC_PORTS; i++) {
        r->drives[i] = mtc_add_drive(r->mtc, i, model, &error);
        ck_assert_msg(r->drives[i] != NULL, "%s", error.message);
    }
}

void rig_close(rig *r)
{
    mtc_destroy(r->mtc);
    megabus_destroy(r->bus);
}

magtape_reel *rig_mount(rig *r, unsigned port, magtape_reel *reel)
{
    mtc_error error;
    ck_assert_msg(magtape_drive_mount_ready(r->drives[port], reel, &error), "%s", error.message);
    rig_in(r, port, MTC_INPUT_STATUS1);
    return reel;
}

magtape_reel *rig_mount_blank(rig *r, unsigned port, unsigned length_feet)
{
    const magtape_reel_options options = {
        .size = sizeof options, .ring = true, .length_feet = length_feet};
    return rig_mount(r, port, magtape_reel_open_memory(NULL, 0, &options, NULL));
}

void rig_add_defect(rig *r, unsigned port, magtape_defect defect)
{
    mtc_error error;
    defect.size = sizeof defect;
    ck_assert_msg(magtape_reel_add_defect(magtape_drive_reel(r->drives[port]), &defect, &error),
                  "%s", error.message);
}

void rig_add_fault(rig *r, megabus_fault fault)
{
    mtc_error error;
    fault.size = sizeof fault;
    ck_assert_msg(megabus_add_fault(r->bus, &fault, &error), "%s", error.message);
}

void rig_out(rig *r, unsigned port, unsigned function, uint16_t word)
{
    ck_assert_int_eq(megabus_cp_output(r->cp, RIG_PORT(port), function, word), MEGABUS_ACK);
}

uint16_t rig_in(rig *r, unsigned port, unsigned function)
{
    uint16_t word = 0;
    ck_assert_int_eq(megabus_cp_input(r->cp, RIG_PORT(port), function, &word), MEGABUS_ACK);
    return word;
}

void rig_wait(rig *r)
{
    megabus_advance(r->bus, MTC_NEVER);
}

static uint8_t pattern_byte(size_t index, unsigned tag)
{
    return (uint8_t)(index * 7 + index / 256 + (size_t)tag * 31 + 1);
}

void rig_pattern(uint8_t *bytes, size_t count, unsigned tag)
{
    for (size_t i = 0; i < count; i++) {
        bytes[i] = pattern_byte(i, tag);
    }
}

bool rig_holds(const rig *r, size_t count, unsigned tag)
{
    for (size_t i = 0; i < count; i++) {
        if (r->memory[RIG_IN + i] != pattern_byte(i, tag)) {
            return false;
        }
    }
    return true;
}

void rig_start_write(rig *r, unsigned port, uint16_t count, unsigned tag)
{
    rig_pattern(r->memory + RIG_OUT, count, tag);
    ck_assert_int_eq(megabus_cp_iold(r->cp, RIG_PORT(port) | MTC_DIRECTION_OUTPUT, RIG_OUT, count),
                     MEGABUS_ACK);
    rig_out(r, port, MTC_OUTPUT_TASK, MTC_TASK_WRITE);
}

void rig_start_read(rig *r, unsigned port, uint16_t range)
{
    memset(r->memory + RIG_IN, 0, range);
    ck_assert_int_eq(megabus_cp_iold(r->cp, RIG_PORT(port), RIG_IN, range), MEGABUS_ACK);
    rig_out(r, port, MTC_OUTPUT_TASK, MTC_TASK_READ);
}

static uint16_t finish(rig *r, unsigned port)
{
    rig_wait(r);
    return rig_in(r, port, MTC_INPUT_STATUS1);
}

uint16_t rig_task(rig *r, unsigned port, uint16_t task)
{
    rig_out(r, port, MTC_OUTPUT_TASK, task);
    return finish(r, port);
}

uint16_t rig_write(rig *r, unsigned port, uint16_t count, unsigned tag)
{
    rig_start_write(r, port, count, tag);
    return finish(r, port);
}

uint16_t rig_read(rig *r, unsigned port, uint16_t range)
{
    rig_start_read(r, port, range);
    return finish(r, port);
}

magtape_drive_view rig_look(const rig *r, unsigned port)
{
    magtape_drive_view view = {.size = sizeof view};
    magtape_drive_look(r->drives[port], &view);
    return view;
}
