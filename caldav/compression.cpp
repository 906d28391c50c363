#include "caldav/compression.h"

#include <libdeflate.h>
#define ZLIB_CONST
#include <zlib.h>

#include <memory>

#include "caldav/body.h"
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

/// Empty if the result would be no shorter.
std::string gzipped(std::string_view text) {
    const std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor(
        libdeflate_alloc_compressor(1), libdeflate_free_compressor);
    if (!compressor) throw std::bad_alloc();
    std::string packed(text.size(), '\0');
    packed.resize(libdeflate_gzip_compress(compressor.get(), text.data(), text.size(),
                                           packed.data(), packed.size()));
    return packed;
}

/// For a body that is in a file. libdeflate is faster than zlib, but needs its whole input at once.
Response gzippedInPieces(const Response& response) {
    constexpr int gzipWindow = 16 + MAX_WBITS;
    z_stream stream{};
    if (deflateInit2(&stream, 1, Z_DEFLATED, gzipWindow, 8, Z_DEFAULT_STRATEGY) != Z_OK) {
        throw std::bad_alloc();
    }
    const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, deflateEnd);
    BodyWriter packed;
    std::string buffer(std::size_t{32} << 10U, '\0');
    const auto pack = [&](std::string_view piece, int flush) {
        stream.next_in = reinterpret_cast<const Bytef*>(piece.data());
        stream.avail_in = static_cast<uInt>(piece.size());
        for (stream.avail_out = 0; stream.avail_out == 0;) {
            stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
            stream.avail_out = static_cast<uInt>(buffer.size());
            deflate(&stream, flush);
            packed.append({buffer.data(), buffer.size() - stream.avail_out});
        }
    };
    forEachPiece(response, [&](std::string_view piece) { pack(piece, Z_NO_FLUSH); });
    pack({}, Z_FINISH);
    return packed.finish(Response{response.status, response.headers});
}

}  // namespace

Response compressed(const Request& request, Response response) {
    if (bodySizeOf(response) < leastBytes || !response.header("Content-Encoding").empty()) {
        return response;
    }
    response.headers.emplace_back("Vary", "Accept-Encoding");
    if (!takesGzip(request)) return response;
    if (response.file) {
        response = gzippedInPieces(response);
    } else {
        std::string packed = gzipped(response.body);
        if (packed.empty()) return response;
        response.body = std::move(packed);
    }
    for (auto& [name, value] : response.headers) {
        if (name == "ETag" && value.starts_with('"')) value.insert(0, "W/");  // RFC 9110, 8.8.3.3.
    }
    return std::move(response).with("Content-Encoding", "gzip");
}

}  // namespace caviar::caldav
