/* Letter case in names and keywords. Not tolower, which follows the host's locale. */
#ifndef BASE_ASCII_H
#define BASE_ASCII_H

#include <stdbool.h>

static inline int mtc_lower(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

/* In any letter case. */
static inline bool mtc_same_name(const char *a, const char *b)
{
    while (*a != '\0' && mtc_lower(*a) == mtc_lower(*b)) {
        a++;
        b++;
    }
    return *a == *b;
}

#endif
