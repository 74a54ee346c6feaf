#include "devices/media/geometry.h"

#include "base/error.h"

#define HUNDREDTHS(count) ((count)*MAGTAPE_INCH / 100)

static const magtape_recording RECORDINGS[] = {
    /* ANSI X3.22: data, 3 blank frames, CRC, 3 blank frames, LRC */
    {800, 9, MAGTAPE_NRZI, MAGTAPE_INCH / 800, HUNDREDTHS(60), 0, 8, 9},
    /* ANSI X3.39: 40 frames of zeros and one of ones, the data, and the same in reverse */
    {1600, 9, MAGTAPE_PE, MAGTAPE_INCH / 1600, HUNDREDTHS(60), 41, 41, 40},
    /* ANSI X3.54, with the preamble, check groups and postamble rounded to frames of data */
    {6250, 9, MAGTAPE_GCR, MAGTAPE_INCH / 6250, HUNDREDTHS(30), 59, 73, 220},
    /* Seven tracks: data, 3 blank frames, LRC */
    {200, 7, MAGTAPE_NRZI, MAGTAPE_INCH / 200, HUNDREDTHS(75), 0, 4, 5},
    {556, 7, MAGTAPE_NRZI, MAGTAPE_INCH / 556, HUNDREDTHS(75), 0, 4, 5},
    {800, 7, MAGTAPE_NRZI, MAGTAPE_INCH / 800, HUNDREDTHS(75), 0, 4, 5},
};

const magtape_recording *magtape_find_recording(unsigned density, unsigned tracks)
{
    const magtape_recording *found = NULL;
    for (size_t i = 0; i < MTC_COUNT(RECORDINGS); i++) {
        if (RECORDINGS[i].density == density && (!found || RECORDINGS[i].tracks == tracks)) {
            found = &RECORDINGS[i];
        }
    }
    return found;
}
