#include "config/settings.h"
#include "tests/fuzz/fuzz.h"

void caviar::test::tryInput(std::string_view input) {
    try {
        config::parseSettings(input, "caviar.toml", {"UTC"});
    } catch (const config::Mistake& mistake) {
        require(std::string_view(mistake.what()).starts_with("caviar.toml:"));
    }
}
