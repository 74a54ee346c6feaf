/* The labels of ANSI X3.27 (ECMA-13) and IBM standard labels, which differ in their code and in a
 * few fields. Here a label is always text; it is EBCDIC only on tape. */
#ifndef TOOLS_VOLUME_LABEL_H
#define TOOLS_VOLUME_LABEL_H

#include "tools/volume/format.h"

#define LABEL_SIZE 80U
#define LABEL_VOLUME_SIZE 6U
#define LABEL_IDENTIFIER_SIZE 17U
#define LABEL_MOST_NUMBER 9999U /* of a file or a section */
#define LABEL_NAME_SIZE 255U
#define LABEL_MOST_IN_GROUP 10U

typedef enum label_kind { LABELS_NONE, LABELS_ANSI, LABELS_IBM } label_kind;

typedef struct label {
    char text[LABEL_SIZE + 1];
} label;

typedef struct label_volume {
    label_kind kind;
    char id[LABEL_VOLUME_SIZE + 1];
    char owner[15];
} label_volume;

/* What a group of header or trailer labels says. A number that it lacks is 0. */
typedef struct label_file {
    char identifier[LABEL_IDENTIFIER_SIZE + 1];
    char set[LABEL_VOLUME_SIZE + 1];
    unsigned section;
    unsigned sequence;
    unsigned year; /* of its creation */
    unsigned day;  /* of that year, from 1 */
    char system[14];
    record_format format;
    unsigned density; /* written, but not read */

    /* Only in labels that this program wrote */
    bool ours;
    bool text;                      /* its records are lines */
    char name[LABEL_NAME_SIZE + 1]; /* on the host, if that is not the identifier */
    unsigned name_bits;             /* how much of it has been read */
    uint64_t size;                  /* in bytes, if the last record is padded */
} label_file;

/* "none", "ansi" or "ibm" */
const char *label_kind_name(label_kind kind);

/* False if the block is too short or too long to be a label. */
bool label_decode(label *out, label_kind kind, const uint8_t *block, size_t length);
void label_encode(uint8_t block[LABEL_SIZE], label_kind kind, const label *in);

/* Tells by its first four characters whether a block is a standard label, and in which code. */
label_kind label_recognize(label *out, const uint8_t *block, size_t length);

/* Without the blanks at its end. */
size_t label_length(const label *in);

/* Whether the label starts with `prefix`, such as "HDR" or "EOF1". */
bool label_is(const label *in, const char *prefix);

/* Reads the first block of a reel. Unless that is a VOL1 label, the kind is LABELS_NONE. */
label_volume label_read_volume(const uint8_t *block, size_t length);
label label_make_volume(const label_volume *volume);

/* The HDR1 of all zeros that stands for "no file yet" on a newly initialized volume. */
label label_make_dummy(void);
bool label_is_dummy(const label *in);

/* Adds what one label of a group says. Labels that mean nothing here are ignored. */
void label_read_file(label_file *file, label_kind kind, const label *in);

/* Reads the block count of EOF1 or EOV1 into *stated, and tells whether it fits `blocks`. A count
 * that is left blank fits any. */
bool label_count_fits(const label *in, label_kind kind, uint64_t blocks, uint64_t *stated);

/* Whether `next` heads the section of `file` that follows number `section`. */
bool label_continues(const label_file *next, const label_file *file, unsigned section);

/* Makes the group "HDR", "EOF" or "EOV", and returns how many labels it has. */
size_t label_make_group(label group[LABEL_MOST_IN_GROUP], const char *prefix, label_kind kind,
                        const label_file *file, uint64_t blocks);

#endif
