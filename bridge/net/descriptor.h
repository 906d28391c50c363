#pragma once

#include <utility>

namespace caviar::net {

/// A file descriptor that closes itself.
class Descriptor {
public:
    /// Throws std::system_error, naming `call`, if the number is that of a failed call.
    Descriptor(int number, const char* call);
    Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    Descriptor& operator=(Descriptor&&) = delete;
    ~Descriptor();

    int get() const { return number_; }

private:
    int number_;
};

}  // namespace caviar::net
