#pragma once

// Owning wrappers for GMime's objects and strings.

#include <gmime/gmime.h>

#include <memory>
#include <string>

namespace caviar::mail {

struct Unref {
    void operator()(void* object) const { g_object_unref(object); }
};

template <class Object>
using Owned = std::unique_ptr<Object, Unref>;

inline void startGmime() {
    [[maybe_unused]] static const bool started = (g_mime_init(), true);
}

inline std::string textOf(const char* text) {
    return text != nullptr ? text : "";
}

/// What `write` puts into a stream.
template <class Write>
std::string bytesOf(const Write& write) {
    const Owned<GMimeStream> stream(g_mime_stream_mem_new());
    write(stream.get());
    const GByteArray* bytes = g_mime_stream_mem_get_byte_array(GMIME_STREAM_MEM(stream.get()));
    return {bytes->data, bytes->data + bytes->len};
}

}  // namespace caviar::mail
