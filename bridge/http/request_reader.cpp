#include "bridge/http/request_reader.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <system_error>
#include <utility>

#include "bridge/base/log.h"
#include "bridge/http/handler.h"
#include "caldav/error.h"
#include "mapping/ical/text.h"

namespace caviar::http {
namespace {

constexpr std::size_t longestHead = std::size_t{32} << 10U;
constexpr std::size_t longestChunkLine = 4'096;
constexpr std::size_t longestMethod = 32;
constexpr std::size_t mostHeaders = 100;
constexpr std::size_t mostTrailers = 100;

std::optional<std::size_t> parseSize(std::string_view text, int base) {
    std::size_t size = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), size, base);
    if (end != text.data() + text.size() || error == std::errc::invalid_argument) return {};
    return error == std::errc() ? size : SIZE_MAX;
}

/// RFC 9110, 5.6.2.
bool isToken(std::string_view text) {
    return !text.empty() && std::all_of(text.begin(), text.end(), [](char c) {
        return c == '-' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') ||
               (c >= '0' && c <= '9') ||
               std::string_view("!#$%&'*+.^_`|~").find(c) != std::string_view::npos;
    });
}

/// A name or an address, and perhaps a port (RFC 9110, 7.2). It may be empty.
bool isHost(std::string_view text) {
    const bool literal = text.starts_with('[');
    const std::size_t end = literal ? text.find(']') : std::min(text.find(':'), text.size());
    if (end == std::string_view::npos) return false;
    const std::string_view name = literal ? text.substr(1, end - 1) : text.substr(0, end);
    const std::string_view port = text.substr(literal ? end + 1 : end);
    const auto fits = [](char c) {
        return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
               std::string_view(".-:_~%").find(c) != std::string_view::npos;
    };
    return std::all_of(name.begin(), name.end(), fits) &&
           (port.empty() || (port.starts_with(':') &&
                             port.find_first_not_of("0123456789", 1) == std::string_view::npos));
}

bool hasControlCharacter(std::string_view text) {
    return std::any_of(text.begin(), text.end(),
                       [](unsigned char c) { return c < ' ' && c != '\t'; });
}

/// Nothing if it has a control character, which a proxy in front might read another way.
std::optional<std::string_view> takeLine(std::string_view& head) {
    std::string_view line = head.substr(0, head.find('\n'));
    head.remove_prefix(line.size() + 1);
    if (line.ends_with('\r')) line.remove_suffix(1);
    return hasControlCharacter(line) ? std::nullopt : std::optional(line);
}

}  // namespace

void RequestReader::begin(Request head, std::size_t largestBody) {
    request_ = std::move(head);
    const auto isValid = [](const auto& header) {
        return isToken(header.first) && !hasControlCharacter(header.second);
    };
    if (!isToken(request_.method) || hasControlCharacter(request_.path) ||
        hasControlCharacter(request_.query) ||
        !std::all_of(request_.headers.begin(), request_.headers.end(), isValid)) {
        refuseLine();
    } else if (readFraming(largestBody)) {
        readHost();
    }
}

RequestReader::State RequestReader::advance(std::size_t largestBody) {
    try {
        while (step(largestBody)) {
        }
        if (stage_ == Stage::Done && body_.size() > 0) request_ = body_.finish(std::move(request_));
    } catch (const std::system_error& error) {
        refuseForLackOfRoom(error);
    }
    buffer_.erase(0, std::exchange(consumed_, 0));
    if (stage_ == Stage::Failed) return State::Bad;
    return stage_ == Stage::Done ? State::Complete : State::NeedsMore;
}

/// Returns whether there may be more to do with what has come.
bool RequestReader::step(std::size_t largestBody) {
    switch (stage_) {
        case Stage::Head: return readHead(largestBody);
        case Stage::Body: return readData(Stage::Done);
        case Stage::ChunkData: return readData(Stage::ChunkEnd);
        case Stage::ChunkSize:
        case Stage::ChunkEnd:
        case Stage::Trailers: return readChunkLine(largestBody);
        default: return false;
    }
}

bool RequestReader::readHead(std::size_t largestBody) {
    consumed_ = std::min(buffer_.find_first_not_of("\r\n", consumed_), buffer_.size());
    const std::string_view text = unread();
    isHead_ = text.starts_with("HEAD ");
    if (text.starts_with('\x16')) return refuse(400, "This port speaks plain HTTP, not HTTPS.");
    std::size_t end = 0;
    for (auto at = text.find('\n', searched_); end == 0 && at != std::string_view::npos;
         at = text.find('\n', at + 1)) {
        if (text.substr(at).starts_with("\n\r\n")) end = at + 3;
        if (text.substr(at).starts_with("\n\n")) end = at + 2;
    }
    if ((end == 0 ? text.size() : end) > longestHead) {
        return refuse(431, "The head of the request is over 32 kB.");
    }
    searched_ = end == 0 ? text.size() - std::min<std::size_t>(text.size(), 2) : 0;
    if (end == 0) return false;
    consumed_ += end;
    return parseHead(text.substr(0, end)) && readFraming(largestBody) && readHost();
}

bool RequestReader::parseHead(std::string_view head) {
    const std::string_view start = takeLine(head).value_or("");
    const std::vector<std::string_view> words = ical::split(start, ' ');
    if (words.size() != 3 || std::count(start.begin(), start.end(), ' ') != 2 ||
        start.find('\t') != std::string_view::npos || !isToken(words[0]) ||
        words[0].size() > longestMethod) {
        return refuseLine();
    }
    const bool modern = words[2] == "HTTP/1.1";
    if (!modern && words[2] != "HTTP/1.0") return refuse(400, "This server speaks HTTP/1.1.");
    const std::size_t query = std::min(words[1].find('?'), words[1].size());
    request_ = {std::string(words[0]),
                std::string(words[1].substr(0, query)),
                {},
                "",
                std::string(words[1].substr(query))};
    if (!parseHeaders(head)) return false;
    needsHost_ = modern;
    keepAlive_ = modern && ical::lower(request_.header("Connection").value_or("")).find("close") ==
                               std::string::npos;
    expectsContinue_ =
        modern && ical::sameLetters(request_.header("Expect").value_or(""), "100-continue");
    return true;
}

bool RequestReader::parseHeaders(std::string_view lines) {
    request_.headers.reserve(12);
    while (const std::optional<std::string_view> line = takeLine(lines)) {
        if (line->empty()) return true;
        const std::string_view name = line->substr(0, line->find(':'));
        if (name.size() == line->size() || !isToken(name)) break;
        if (request_.headers.size() == mostHeaders) {
            return refuse(400, "The request has over 100 headers.");
        }
        request_.headers.emplace_back(name, ical::trim(line->substr(name.size() + 1)));
    }
    return refuseLine();
}

bool RequestReader::refuseLine() {
    return refuse(400, "The head of the request has a line that is not HTTP.");
}

/// RFC 9112, 3.2. A target that is a whole URL names the host, whatever the header says.
bool RequestReader::readHost() {
    const auto isHostHeader = [](const auto& each) {
        return ical::sameLetters(each.first, "Host");
    };
    caldav::Headers& headers = request_.headers;
    const auto count = std::count_if(headers.begin(), headers.end(), isHostHeader);
    if (count > 1 || (count == 0 && needsHost_)) {
        return refuse(400, "A request needs exactly one Host header.");
    }
    if (!isHost(request_.header("Host").value_or(""))) {
        return refuse(400, "The Host header is not a host with an optional port.");
    }
    std::string& target = request_.path;
    const std::size_t scheme = target.starts_with('/') ? std::string::npos : target.find("://");
    if (scheme == std::string::npos) return true;
    const std::size_t path = std::min(target.find('/', scheme + 3), target.size());
    std::string host = target.substr(scheme + 3, path - scheme - 3);
    if (host.empty() || !isHost(host)) return refuse(400, "The URL has no valid host.");
    std::erase_if(headers, isHostHeader);
    headers.emplace_back("Host", std::move(host));
    target = path < target.size() ? target.substr(path) : "/";
    return true;
}

/// With neither a length nor chunks there is no body.
bool RequestReader::readFraming(std::size_t largestBody) {
    const std::optional<std::string> length = request_.header("Content-Length");
    const std::optional<std::string> coding = request_.header("Transfer-Encoding");
    if (length && coding) {
        return refuse(400, "A request cannot have both Content-Length and Transfer-Encoding.");
    }
    if (coding && !ical::sameLetters(*coding, "chunked")) {
        return refuse(400, "The only Transfer-Encoding understood is chunked.");
    }
    if (!ical::sameLetters(request_.header("Content-Encoding").value_or("identity"), "identity")) {
        return refuse(415, "A request's body cannot have a Content-Encoding.");
    }
    const std::optional<std::size_t> size = parseSize(length.value_or("0"), 10);
    if (!size) return refuse(400, "Content-Length must be one number, from 0.");
    if (*size > largestBody) return refuseSize(largestBody);
    missing_ = *size;
    stage_ = coding ? Stage::ChunkSize : Stage::Body;
    return true;
}

bool RequestReader::readData(Stage next) {
    const std::string_view data = unread().substr(0, missing_);
    body_.append(data);
    consumed_ += data.size();
    missing_ -= data.size();
    if (missing_ == 0) stage_ = next;
    return missing_ == 0;
}

bool RequestReader::readChunkLine(std::size_t largestBody) {
    const std::size_t end = unread().substr(0, longestChunkLine).find("\r\n");
    if (end == std::string_view::npos) {
        return unread().size() >= longestChunkLine &&
               refuse(400, "A line of the chunked body is too long.");
    }
    const std::string_view line = unread().substr(0, end);
    consumed_ += end + 2;
    if (line.find_first_of("\r\n") != std::string_view::npos) {
        return refuse(400, "A line of the chunked body does not end in CRLF.");
    }
    if (stage_ == Stage::Trailers) {
        if (line.empty()) stage_ = Stage::Done;
        return ++trailers_ <= mostTrailers ||
               refuse(400, "The chunked body has too many trailers.");
    }
    if (stage_ == Stage::ChunkEnd) {
        stage_ = Stage::ChunkSize;
        return line.empty() || refuse(400, "A chunk is longer than it says.");
    }
    const std::optional<std::size_t> size =
        parseSize(ical::trim(line.substr(0, line.find(';'))), 16);
    if (!size) return refuse(400, "The size of a chunk is not a hexadecimal number.");
    if (*size > largestBody - std::min(largestBody, body_.size())) {
        return refuseSize(largestBody);
    }
    missing_ = *size;
    stage_ = *size == 0 ? Stage::Trailers : Stage::ChunkData;
    return true;
}

bool RequestReader::refuse(int status, std::string why) {
    error_ = caldav::textResponse(status, std::move(why));
    stage_ = Stage::Failed;
    return false;
}

bool RequestReader::refuseForLackOfRoom(const std::exception& error) {
    log::warn(error.what());
    error_ = busy("The server has no room for this request.");
    stage_ = Stage::Failed;
    return false;
}

bool RequestReader::refuseSize(std::size_t largestBody) {
    error_ = caldav::Error{413,
                           fmt::format("The body is larger than {} bytes (limits.object_bytes).",
                                       largestBody),
                           caldav::cal("max-resource-size")}
                 .toResponse();
    stage_ = Stage::Failed;
    return false;
}

Request RequestReader::take() {
    stage_ = Stage::Head;
    trailers_ = 0;
    isHead_ = false;
    expectsContinue_ = false;
    buffer_.shrink_to_fit();
    return std::exchange(request_, {});
}

bool RequestReader::takeContinue() {
    return stage_ != Stage::Head && std::exchange(expectsContinue_, false);
}

std::string RequestReader::shortfall() const {
    if (stage_ == Stage::Head) return "its head is incomplete";
    if (stage_ != Stage::Body) return "its last chunk is missing";
    return fmt::format("its body has {} of {} bytes", body_.size(), body_.size() + missing_);
}

Response RequestReader::cutOff() const {
    return caldav::textResponse(400, "The request was cut off: " + shortfall() + '.');
}

Response RequestReader::tooSlow(std::chrono::seconds allowed) const {
    return caldav::textResponse(
        408, fmt::format("The request took over {} s to send (limits.request_seconds): {}.",
                         allowed.count(), shortfall()));
}

}  // namespace caviar::http
