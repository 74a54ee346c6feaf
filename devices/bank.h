/* The drives of one controller. */
#ifndef DEVICES_BANK_H
#define DEVICES_BANK_H

#include "devices/drive.h"

#define MAGTAPE_BANK_SIZE 16U

typedef struct magtape_bank {
    magtape_owner owner; /* its `units` is also the number of drives that can be installed */
    magtape_drive drives[MAGTAPE_BANK_SIZE];
} magtape_bank;

void magtape_bank_open(magtape_bank *bank, const magtape_owner *owner);

/* Closes the reels. */
void magtape_bank_close(magtape_bank *bank);

/* Installs a drive of the named model, or with a null name the table's first, and tells the owner.
 */
magtape_drive *magtape_bank_add(magtape_bank *bank, unsigned unit, const magtape_model *models,
                                const char *name, mtc_error *error);

/* Takes out a drive that has no reel, and puts one of another model in its place. */
void magtape_bank_swap(magtape_bank *bank, unsigned unit, const magtape_model *model);

/* The drive that was installed as `unit`, or null. */
magtape_drive *magtape_bank_installed(magtape_bank *bank, unsigned unit);

/* The drive that answers to `unit` by its select switch, or null. */
magtape_drive *magtape_bank_selected(magtape_bank *bank, unsigned unit);

/* The earliest `due` of its drives. */
static inline uint64_t magtape_bank_due(const magtape_bank *bank)
{
    uint64_t due = MTC_NEVER;
    for (unsigned i = 0; i < bank->owner.units; i++) {
        due = mtc_min(due, bank->drives[i].state.due);
    }
    return due;
}

/* A snapshot is loaded into a stand-in, which starts with the bank's models and no reels. */
void magtape_bank_open_stand_in(magtape_bank *stand_in, const magtape_bank *bank);
void magtape_bank_stream(mtc_stream *stream, magtape_bank *bank);

/* Moves all of the stand-in's drives into the bank, or none. Close the stand-in afterwards. */
bool magtape_bank_restore(magtape_bank *bank, magtape_bank *stand_in, mtc_error *error);

#endif
