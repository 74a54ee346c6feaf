#include "tests/support/ibm_site.h"

#include "tests/support/rig.h"

void site_open(ibm_site *site, const char *model, const char *drive, magtape_reel *reel)
{
    const magtape_tcu_options options = {
        .size = sizeof options,
        .model = model,
        .address = SITE_DEVICE,
        .user = &site->system,
        .fetch = ibm_fetch,
        .store = ibm_store,
        .status = ibm_take_status,
    };
    const magtape_reel_options blank = {.size = sizeof blank, .ring = true};
    magtape_tcu *tcu = magtape_tcu_create(&options, NULL);
    ck_assert_ptr_nonnull(tcu);
    site->system = (ibm_system){.tcu = tcu, .memory = site->memory, .memory_bytes = SITE_MEMORY};
    site->drive = magtape_tcu_add_drive(tcu, 0, drive, NULL);
    ck_assert_ptr_nonnull(site->drive);
    ck_assert(magtape_drive_mount_ready(
        site->drive, reel ? reel : magtape_reel_open_memory(NULL, 0, &blank, NULL), NULL));
    magtape_tcu_reset(tcu, 0);
}

void site_close(ibm_site *site)
{
    magtape_tcu_destroy(site->system.tcu);
}

void site_add_defect(ibm_site *site, magtape_defect defect)
{
    defect.size = sizeof defect;
    ck_assert(magtape_reel_add_defect(magtape_drive_reel(site->drive), &defect, NULL));
}

unsigned site_ccw(ibm_site *site, uint8_t code, uint32_t address, uint32_t count)
{
    const unsigned initial =
        ibm_start(&site->system, &(ibm_ccw){0, SITE_DEVICE, code, address, count, 0});
    ibm_listen(&site->system, 0, SITE_DEVICE);
    magtape_tcu_advance(site->system.tcu, MTC_NEVER);
    return initial | site->system.channels[0].status;
}

unsigned site_control(ibm_site *site, uint8_t code)
{
    return site_ccw(site, code, 0, 0);
}

unsigned site_write(ibm_site *site, uint32_t count, unsigned tag)
{
    rig_pattern(site->memory + SITE_OUT, count, tag);
    return site_ccw(site, MAGTAPE_TCU_WRITE, SITE_OUT, count);
}

bool site_holds(ibm_site *site, uint32_t address, uint32_t count, unsigned tag)
{
    rig_pattern(site->memory + SITE_OUT, count, tag);
    return memcmp(site->memory + SITE_OUT, site->memory + address, count) == 0;
}
