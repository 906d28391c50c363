#pragma once

#include <filesystem>
#include <functional>
#include <memory>

namespace caviar::cli {

/// A file's bytes: mapped if it can be, and read otherwise, as from a pipe. Throws as readFile
/// does.
class InputFile {
public:
    explicit InputFile(const std::filesystem::path& file);

    std::string_view bytes() const { return mapping_ ? mapped_ : read_; }

private:
    std::unique_ptr<void, std::function<void(void*)>> mapping_;
    std::string_view mapped_;
    std::string read_;
};

}  // namespace caviar::cli
