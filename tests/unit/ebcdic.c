#include "tools/ebcdic.h"
#include "tests/support/suite.h"

#include <iconv.h>
#include <stdio.h>

static bool is_open(iconv_t converter)
{
    return (intptr_t)converter != -1;
}

START_TEST(tables_agree_with_iconv)
{
    iconv_t converter = iconv_open("ISO-8859-1", "IBM1047");
    for (unsigned code = 0; code < 256; code++) {
        char ebcdic = (char)code;
        char latin1 = 0;
        char *in = &ebcdic;
        char *out = &latin1;
        size_t in_left = 1;
        size_t out_left = 1;
        ck_assert_uint_eq(iconv(converter, &in, &in_left, &out, &out_left), 0);
        ck_assert_uint_eq(ebcdic_to_latin1[code], (uint8_t)latin1);
        ck_assert_uint_eq(latin1_to_ebcdic[(uint8_t)latin1], code);
    }
    iconv_close(converter);
}

void add_tests(TCase *tests)
{
    iconv_t converter = iconv_open("ISO-8859-1", "IBM1047");
    if (!is_open(converter)) {
        printf("skip EBCDIC tables: iconv lacks IBM1047\n");
        return;
    }
    iconv_close(converter);
    tcase_add_test(tests, tables_agree_with_iconv);
}
