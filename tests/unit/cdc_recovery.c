/* A driver that follows 60449600, Section 4, gets its data onto and off a tape with defects. */
#include "base/error.h"
#include "tests/support/ppu.h"
#include "tests/support/suite.h"

enum { WORDS = 400, BLOCKS = 12, TAPE_PARITY = 01000, SHORTEST_18 = 040 | 18 };

static ppu p;
static unsigned retries;

static void add(magtape_defect defect)
{
    defect.size = sizeof defect;
    ck_assert(
        magtape_reel_add_defect(magtape_drive_reel(magtape_ats_drive(p.ats, 0)), &defect, NULL));
}

/* Positioning: by block ID where there is a good block to find, else by controlled backspace. */
static void back_over_bad_block(unsigned good_id, bool by_id)
{
    static const uint16_t FILLER[WORDS * 94 / 100];
    if (!by_id) {
        ppu_send(&p, 0114, FILLER, MTC_COUNT(FILLER));
        return;
    }
    ppu_do(&p, 0113);
    ppu_do(&p, 0113);
    ppu_do(&p, 013);
    ck_assert_uint_eq(ppu_status(&p, 2), good_id);
}

/* Noise Processing (Write Mode): backspace, erase and rewrite. Returns the block's ID. */
static unsigned write_block(unsigned tag, unsigned good_id)
{
    uint16_t words[WORDS];
    for (int tries = 0; tries < 10; tries++, retries++) {
        ppu_send(&p, 050, ppu_pattern(words, WORDS, tag), WORDS);
        if (ppu_status(&p, 3) == 0) {
            return ppu_status(&p, 2);
        }
        ck_assert_uint_eq(ppu_status(&p, 3), TAPE_PARITY);
        back_over_bad_block(good_id, tag % 2 == 1 && tries == 0);
        ppu_do(&p, 052);
    }
    ck_abort_msg("block %u cannot be written", tag);
}

/* Clip Level Usage: several attempts at each level. */
static void read_block(unsigned tag, unsigned id)
{
    static const unsigned CLIPS[] = {0006, 0206, 0106, 0306};
    uint16_t got[WORDS + 1];
    uint16_t words[WORDS];
    for (size_t tries = 0; tries < 3 * MTC_COUNT(CLIPS); tries++, retries++) {
        ppu_function(&p, CLIPS[tries / 3]);
        const size_t count = ppu_receive(&p, 040, got, WORDS + 1);
        if (ppu_status(&p, 3) == 0) {
            ck_assert_uint_eq(count, WORDS);
            ck_assert_mem_eq(got, ppu_pattern(words, WORDS, tag), sizeof words);
            ck_assert_uint_eq(ppu_status(&p, 2), id);
            return;
        }
        ppu_do(&p, 0113);
    }
    ck_abort_msg("block %u cannot be read", tag);
}

START_TEST(the_recovery_of_section_4_rescues_a_tape)
{
    /* The density codes for NRZI, PE and GCR. */
    static const uint16_t DENSITIES[] = {0600, 0400, 0700};
    p = ppu_open_blank(_i == 2 ? "679-7" : "679-3");
    ppu_send(&p, 004, (const uint16_t[]){0, DENSITIES[_i] | SHORTEST_18}, 2);
    add((magtape_defect){.kind = MAGTAPE_DEFECT_BAD_SPOT, .block = 2, .frame = 50, .frames = 20});
    add((magtape_defect){.kind = MAGTAPE_DEFECT_BAD_SPOT, .block = 5, .frame = 9, .frames = 20});
    unsigned ids[BLOCKS + 1] = {0};
    retries = 0;
    for (unsigned block = 1; block <= BLOCKS; block++) {
        ids[block] = write_block(block, ids[block - 1]);
    }
    ck_assert_uint_eq(retries, 2);
    ppu_function(&p, 051);
    ppu_function(&p, 010);
    ppu_function(&p, 061);

    add((magtape_defect){.kind = MAGTAPE_DEFECT_FLIP, .block = 3, .frames = 5, .tracks = 020});
    add((magtape_defect){.kind = MAGTAPE_DEFECT_WEAK, .block = 6});
    add((magtape_defect){.kind = MAGTAPE_DEFECT_NOISE, .block = 8});
    add((magtape_defect){.kind = MAGTAPE_DEFECT_DROPOUT, .block = 9, .tries = 3});
    add((magtape_defect){.kind = MAGTAPE_DEFECT_SPLIT, .block = 11, .tries = 1});
    retries = 0;
    for (unsigned block = 1; block <= BLOCKS; block++) {
        read_block(block, ids[block]);
    }
    /* Three for the weak block, two for the dropout, one for the split, and NRZI's correction. */
    ck_assert_uint_eq(retries, 6U + (_i == 0));
    ck_assert_uint_eq(ppu_do(&p, 013), 0321);
    magtape_ats_destroy(p.ats);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_recovery_of_section_4_rescues_a_tape, 0, 3);
}
