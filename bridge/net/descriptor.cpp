#include "bridge/net/descriptor.h"

#include <unistd.h>

#include <system_error>

namespace caviar::net {

Descriptor::Descriptor(int number, const char* call) : number_(number) {
    if (number < 0) throw std::system_error(errno, std::generic_category(), call);
}

Descriptor::~Descriptor() {
    if (number_ >= 0) ::close(number_);
}

}  // namespace caviar::net
