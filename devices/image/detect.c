#include "devices/image/detect.h"

#include "devices/image/container.h"
#include "devices/image/fit.h"
#include "devices/image/foreign.h"

#include <stdio.h>

typedef struct verdict {
    magtape_fit fit;
    magtape_format format;
    bool settled;
} verdict;

typedef struct inquiry {
    magtape_format named; /* by the caller, or else by the extension */
    magtape_clues clues;
    const magtape_foreign *foreign;
    verdict best;
    magtape_fit named_fit;
    char named_damage[sizeof((magtape_image *)NULL)->damage];
} inquiry;

/* One format stands for each container. */
static magtape_format family_of(magtape_format format)
{
    if (format == MAGTAPE_FORMAT_E11) {
        return MAGTAPE_FORMAT_SIMH;
    }
    return format == MAGTAPE_FORMAT_HET ? MAGTAPE_FORMAT_AWS : format;
}

static bool gather_clues(magtape_image *image, inquiry *facts, mtc_error *error)
{
    const size_t count = magtape_head_size(image->window.length);
    const uint8_t *head = magtape_look(&image->window, 0, count, MAGTAPE_AHEAD, error);
    if (!head) {
        return false;
    }
    facts->foreign = magtape_find_foreign(head, count);
    facts->clues = (magtape_clues){.tape_named = facts->named != MAGTAPE_FORMAT_AUTO,
                                   .text = magtape_is_text(head, count),
                                   .noise = magtape_is_noise(head, count)};
    return true;
}

static bool try_format(magtape_image *image, magtape_format format, inquiry *facts,
                       mtc_error *error)
{
    magtape_fit fit = MAGTAPE_FIT_NONE;
    facts->clues.named = format == facts->named;
    magtape_use_format(image, format);
    if (!magtape_try_fit(image, &facts->clues, &fit, error)) {
        return false;
    }
    if ((fit == MAGTAPE_FIT_POSSIBLE && !facts->clues.named) ||
        (fit < MAGTAPE_FIT_STRONG && facts->foreign)) {
        fit = MAGTAPE_FIT_NONE;
    }
    if (facts->clues.named) {
        facts->named_fit = fit;
        snprintf(facts->named_damage, sizeof facts->named_damage, "%s", image->damage);
    }
    if (fit > facts->best.fit) {
        facts->best = (verdict){fit, image->format, image->settled};
    }
    return true;
}

/* The named format goes first, and so wins a tie. */
static bool try_formats(magtape_image *image, inquiry *facts, mtc_error *error)
{
    static const magtape_format FAMILIES[] = {MAGTAPE_FORMAT_SIMH, MAGTAPE_FORMAT_AWS,
                                              MAGTAPE_FORMAT_TPC, MAGTAPE_FORMAT_P7B};
    if (facts->named != MAGTAPE_FORMAT_AUTO && !try_format(image, facts->named, facts, error)) {
        return false;
    }
    for (size_t i = 0; i < MTC_COUNT(FAMILIES) && facts->best.fit < MAGTAPE_FIT_PROVEN; i++) {
        if (FAMILIES[i] != family_of(facts->named) &&
            !try_format(image, FAMILIES[i], facts, error)) {
            return false;
        }
    }
    return true;
}

static bool refuse(const magtape_image *image, const inquiry *facts, mtc_error *error)
{
    const char *name = image->window.name;
    if (facts->foreign || facts->clues.text) {
        return mtc_fail(error, MTC_ERROR_NOT_A_TAPE, "%s: not a tape image: it is %s%s", name,
                        facts->foreign ? facts->foreign->what : "text",
                        facts->foreign && facts->foreign->packed ? "; unpack it first" : "");
    }
    if (facts->named_damage[0] != '\0') {
        return mtc_fail(error, MTC_ERROR_NOT_A_TAPE,
                        "%s: not a tape image in any known format; read as %s, %s", name,
                        magtape_format_name(facts->named), facts->named_damage);
    }
    return mtc_fail(error, MTC_ERROR_NOT_A_TAPE, "%s: not a tape image in any known format", name);
}

/* The wrong container shows as damage in SIMH and AWS, but TPC and P7B would make up blocks. */
static bool check_forced(const magtape_image *image, const inquiry *facts, mtc_error *error)
{
    const bool gullible = facts->named == MAGTAPE_FORMAT_TPC || facts->named == MAGTAPE_FORMAT_P7B;
    const bool fits = facts->named_fit != MAGTAPE_FIT_NONE;
    if (gullible && facts->best.fit >= MAGTAPE_FIT_STRONG && facts->best.fit > facts->named_fit) {
        return mtc_fail(error, MTC_ERROR_NOT_A_TAPE, "%s: not a %s image: its format is %s",
                        image->window.name, magtape_format_name(facts->named),
                        magtape_format_name(facts->best.format));
    }
    const bool packed = facts->foreign && facts->foreign->packed;
    /* Bytes that only look random can be a torn tape of compressed data, so the caller is believed.
     */
    const bool alien = facts->foreign || facts->clues.text;
    return fits || !(packed || (gullible && alien)) || refuse(image, facts, error);
}

bool magtape_detect(magtape_image *image, magtape_format forced, mtc_error *error)
{
    const bool is_forced = forced != MAGTAPE_FORMAT_AUTO;
    const bool empty = image->window.length == 0;
    inquiry facts = {.named = is_forced ? forced : magtape_format_of_path(image->window.name)};
    if (!empty && (!gather_clues(image, &facts, error) || !try_formats(image, &facts, error))) {
        return false;
    }
    verdict chosen = facts.best;
    if (is_forced) {
        if (!check_forced(image, &facts, error)) {
            return false;
        }
        chosen = (verdict){.format = forced, .settled = family_of(forced) == MAGTAPE_FORMAT_SIMH};
    } else if (empty) {
        chosen.format = facts.named != MAGTAPE_FORMAT_AUTO ? facts.named : MAGTAPE_FORMAT_SIMH;
    } else if (chosen.fit == MAGTAPE_FIT_NONE) {
        return refuse(image, &facts, error);
    }
    magtape_use_format(image, chosen.format);
    image->settled = chosen.settled;
    image->compresses = chosen.format == MAGTAPE_FORMAT_HET && facts.named != MAGTAPE_FORMAT_AWS;
    return true;
}
