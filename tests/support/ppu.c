#include "tests/support/ppu.h"

ppu ppu_open(const char *model)
{
    const magtape_ats_options options = {.size = sizeof options, .model = "7021-32"};
    magtape_ats *ats = magtape_ats_create(&options, NULL);
    magtape_ats_add_drive(ats, 0, model, NULL);
    magtape_ats_add_drive(ats, 1, model, NULL);
    return (ppu){ats, magtape_ats_controller_at(ats, 0)};
}

ppu ppu_open_blank(const char *model)
{
    const ppu p = ppu_open(model);
    const magtape_reel_options ring = {.size = sizeof ring, .ring = true};
    for (unsigned unit = 0; unit < 2; unit++) {
        magtape_drive_mount_ready(magtape_ats_drive(p.ats, unit),
                                  magtape_reel_open_memory(NULL, 0, &ring, NULL), NULL);
    }
    ppu_send(&p, 004, (const uint16_t[]){0260}, 1);
    return p;
}

/* Whether a call with this answer is worth making again. */
static bool waited(const ppu *p, magtape_ats_answer answer)
{
    const uint64_t next = magtape_ats_next_event(p->ats);
    if (answer != MAGTAPE_ATS_WAIT || next == MTC_NEVER) {
        return false;
    }
    magtape_ats_advance(p->ats, next);
    return true;
}

magtape_ats_answer ppu_function(const ppu *p, unsigned code)
{
    magtape_ats_answer answer = MAGTAPE_ATS_WAIT;
    do {
        answer = magtape_ats_function(p->channel, code);
    } while (waited(p, answer));
    return answer;
}

size_t ppu_put(const ppu *p, const uint16_t *words, size_t count)
{
    size_t moved = 0;
    for (bool going = true; going && moved < count;) {
        const magtape_ats_answer answer = magtape_ats_output(p->channel, words[moved]);
        moved += answer == MAGTAPE_ATS_DONE;
        going = answer == MAGTAPE_ATS_DONE || waited(p, answer);
    }
    return moved;
}

size_t ppu_get(const ppu *p, uint16_t *words, size_t most)
{
    size_t moved = 0;
    for (bool going = true; going && moved < most;) {
        const magtape_ats_answer answer = magtape_ats_input(p->channel, &words[moved]);
        moved += answer == MAGTAPE_ATS_DONE;
        going = answer == MAGTAPE_ATS_DONE || waited(p, answer);
    }
    return moved;
}

size_t ppu_send(const ppu *p, unsigned code, const uint16_t *words, size_t count)
{
    ppu_function(p, code);
    magtape_ats_activate(p->channel);
    const size_t moved = ppu_put(p, words, count);
    magtape_ats_deactivate(p->channel);
    return moved;
}

size_t ppu_receive(const ppu *p, unsigned code, uint16_t *words, size_t most)
{
    ppu_function(p, code);
    magtape_ats_activate(p->channel);
    const size_t moved = ppu_get(p, words, most);
    magtape_ats_deactivate(p->channel);
    return moved;
}

unsigned ppu_status(const ppu *p, unsigned word)
{
    uint16_t words[MAGTAPE_ATS_STATUS_WORDS] = {0};
    ppu_receive(p, 012, words, word);
    return words[word - 1];
}

unsigned ppu_do(const ppu *p, unsigned code)
{
    ppu_function(p, code);
    return ppu_status(p, 1);
}

const uint16_t *ppu_pattern(uint16_t *words, size_t count, unsigned tag)
{
    for (size_t i = 0; i < count; i++) {
        words[i] = (uint16_t)((i * 1237 + (size_t)tag * 421) % 010000 | 01111);
    }
    return words;
}
