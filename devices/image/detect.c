#include "devices/image/detect.h"

#include "devices/image/container.h"

bool magtape_detect(magtape_image *image, magtape_format forced, mtc_error *error)
{
    (void)error;
    const magtape_format named = forced ? forced : magtape_format_of_path(image->window.name);
    magtape_use_format(image, named ? named : MAGTAPE_FORMAT_SIMH);
    image->settled = forced && image->container == &magtape_simh_container;
    image->compresses = named == MAGTAPE_FORMAT_HET;
    return true;
}
