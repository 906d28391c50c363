#include "caldav/compression.h"

#include <libdeflate.h>

#include <memory>

#include "mapping/ical/text.h"

namespace caviar::caldav {
namespace {

/// What is shorter goes in one packet anyway.
constexpr std::size_t leastBytes = 1'400;

/// RFC 9110, 12.5.3.
bool takesGzip(const Request& request) {
    const std::string codings = ical::lower(request.header("Accept-Encoding").value_or(""));
    for (const std::string_view each : ical::split(codings, ',')) {
        const std::vector<std::string_view> parts = ical::split(each, ';');
        if (parts.empty() || parts.front() != "gzip") continue;
        return parts.size() == 1 ||
               parts.back().find_first_of("123456789") != std::string_view::npos;
    }
    return false;
}

}  // namespace

Response compressed(const Request& request, Response response) {
    if (response.body.size() < leastBytes || !response.header("Content-Encoding").empty()) {
        return response;
    }
    response.headers.emplace_back("Vary", "Accept-Encoding");
    if (!takesGzip(request)) return response;
    const std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor(
        libdeflate_alloc_compressor(1), libdeflate_free_compressor);
    if (!compressor) throw std::bad_alloc();
    std::string packed(response.body.size(), '\0');
    packed.resize(libdeflate_gzip_compress(compressor.get(), response.body.data(),
                                           response.body.size(), packed.data(), packed.size()));
    if (packed.empty()) return response;
    response.body = std::move(packed);
    for (auto& [name, value] : response.headers) {
        if (name == "ETag" && value.starts_with('"')) value.insert(0, "W/");  // RFC 9110, 8.8.3.3.
    }
    return std::move(response).with("Content-Encoding", "gzip");
}

}  // namespace caviar::caldav
