#include "bridge/cli/input_file.h"

#include <fcntl.h>
#include <sys/mman.h>

#include "bridge/cli/environment.h"
#include "bridge/net/descriptor.h"

namespace caviar::cli {

InputFile::InputFile(const std::filesystem::path& file) {
    std::error_code error;
    const std::size_t size = std::filesystem::file_size(file, error);
    const int opened = error || file == "-" ? -1 : ::open(file.c_str(), O_RDONLY | O_CLOEXEC);
    if (opened >= 0) {
        const net::Descriptor descriptor(opened, "open");
        void* start = ::mmap(nullptr, size, PROT_READ, MAP_PRIVATE, opened, 0);
        if (start != MAP_FAILED) {
            mapping_ = {start, [size](void* own) { ::munmap(own, size); }};
            mapped_ = {static_cast<const char*>(start), size};
            return;
        }
    }
    read_ = readFile(file);
}

}  // namespace caviar::cli
