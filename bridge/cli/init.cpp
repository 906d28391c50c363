#include <fmt/core.h>

#include <fstream>

#include "bridge/cli/environment.h"
#include "config/examples.h"

namespace caviar::cli {

Status init(const Arguments& arguments) {
    namespace fs = std::filesystem;
    const bool named = arguments.directory.empty() && !arguments.config.empty();
    const fs::path file =
        named ? fs::path(arguments.config) : fs::path(arguments.directory) / "caviar.toml";
    if (fs::exists(file)) {
        throw std::runtime_error(file.string() + " exists already, and is left as it is.");
    }
    if (file.has_parent_path()) fs::create_directories(file.parent_path());
    std::ofstream stream(file);
    if (!(stream << config::exampleFile(localZoneName()) << std::flush)) {
        throw std::runtime_error(file.string() + " cannot be written.");
    }

    const std::string option = file == "caviar.toml" ? "" : " --config " + file.string();
    fmt::print("{}\n", file.string());
    fmt::print(stderr,
               "Put your zone, domains and rooms in it. Then:\n  caviar user add alice --email "
               "alice@example.org --role admin{0}\n  caviar serve{0}\n",
               option);
    return Done;
}

}  // namespace caviar::cli
