/* P7B: a byte for each 7-track frame. */
#ifndef DEVICES_IMAGE_P7B_H
#define DEVICES_IMAGE_P7B_H

enum {
    MAGTAPE_P7B_START = 0x80, /* set in the first byte of a record */
    MAGTAPE_P7B_FRAME = 0x7F,
    MAGTAPE_P7B_PARITY = 0x40,
    MAGTAPE_P7B_MARK = MAGTAPE_P7B_START | 0x0F /* as a record of its own */
};

#endif
