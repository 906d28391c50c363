#include "caldav/prefix.h"

#include <algorithm>

#include "caldav/body.h"
#include "caldav/paths.h"
#include "mapping/ical/text.h"

namespace caviar::caldav {
namespace {

constexpr std::string_view cdataStart = "<![CDATA[";

/// `tag` is what stands between the angle brackets.
bool opensHref(std::string_view tag) {
    const std::string_view name = tag.substr(0, tag.find_first_of(" \t\r\n"));
    return !tag.starts_with('/') && !tag.ends_with('/') &&
           name.substr(name.find(':') + 1) == "href";
}

/// The XML with `change` applied to the text of each href element. All other bytes stay, so
/// calendar data and stored properties are not touched, and what is malformed stays malformed.
template <class Change>
std::string withHrefsChanged(std::string_view xml, const Change& change) {
    std::string result;
    std::size_t done = 0;
    for (std::size_t at = xml.find('<'); at != std::string_view::npos; at = xml.find('<', at)) {
        const bool cdata = xml.substr(at).starts_with(cdataStart);
        const std::size_t end = xml.find(cdata ? "]]>" : ">", at);
        if (end == std::string_view::npos) break;
        const bool href = !cdata && opensHref(xml.substr(at + 1, end - at - 1));
        at = end + 1;
        if (!href) continue;
        std::size_t start = std::min(xml.find_first_not_of(" \t\r\n", at), xml.size());
        if (xml.substr(start).starts_with(cdataStart)) start += cdataStart.size();
        const std::size_t stop = std::min(xml.find_first_of("< \t\r\n", start), xml.size());
        result.append(xml.substr(done, start - done))
            .append(change(xml.substr(start, stop - start)));
        at = done = stop;
    }
    return result.append(xml.substr(done));
}

/// The same for a body that is in a file. That is the server's own XML, where every "<" opens a
/// tag.
template <class Change>
Response withHrefsChangedInPieces(const Response& response, const Change& change) {
    constexpr std::size_t longestHref = std::size_t{32} << 10U;
    BodyWriter result;
    std::string rest;
    forEachPiece(response, [&](std::string_view piece) {
        rest += piece;
        // The last tag waits for the next piece, since it or the text after it may be cut off.
        std::size_t end = std::min(rest.rfind('<'), rest.size());
        if (rest.size() - end > longestHref) end = rest.size();
        result.append(withHrefsChanged(std::string_view(rest).substr(0, end), change));
        rest.erase(0, end);
    });
    result.append(rest);
    return result.finish(Response{response.status, response.headers});
}

bool isAbsolutePath(std::string_view text) {
    return text.starts_with('/') && !text.starts_with("//");
}

}  // namespace

std::string_view pathIn(std::string_view url) {
    const std::size_t scheme = url.starts_with('/') ? std::string_view::npos : url.find("://");
    if (scheme == std::string_view::npos) return url;
    return url.substr(std::min(url.find('/', scheme + 3), url.size()));
}

std::string withoutPrefix(std::string_view target, std::string_view prefix) {
    const std::string_view path = pathIn(target);
    const std::string_view rest = path.substr(std::min(prefix.size(), path.size()));
    if (!path.starts_with(prefix) || !(rest.empty() || rest.starts_with('/'))) {
        return std::string(target);
    }
    return std::string(target.substr(0, target.size() - path.size()))
        .append(rest.empty() ? "/" : rest);
}

void takePrefixOff(Request& request, std::string_view site) {
    const std::string_view prefix = pathIn(site);
    for (auto& [name, value] : request.headers) {
        if (ical::sameLetters(name, "Destination")) value = withoutPrefix(value, prefix);
    }
    const std::string& method = request.method;
    const bool stores = method == "PROPPATCH" || method == "MKCALENDAR" || method == "MKCOL";
    if (!stores && method != "REPORT") return;
    request.body = withHrefsChanged(request.body, [&](std::string_view href) {
        const bool foreign = stores && !href.starts_with('/') && !href.starts_with(site);
        return foreign ? std::string(href) : withoutPrefix(href, prefix);
    });
}

void putPrefixOnHrefs(Response& response, std::string_view site, Paths paths) {
    const std::string_view prefix = pathIn(site);
    if (prefix.empty() || response.header("Content-Type").find("xml") == std::string::npos) return;
    const std::string_view origin = site.substr(0, site.size() - prefix.size());
    const auto change = [&](std::string_view href) {
        const std::string_view host = href.starts_with(origin) ? origin : "";
        const std::string_view path = href.substr(host.size());
        const bool own =
            paths == Paths::All ? isAbsolutePath(path) : path == "/" || path.starts_with(rootPath);
        return std::string(host).append(own ? prefix : "").append(path);
    };
    if (response.file) {
        response = withHrefsChangedInPieces(response, change);
    } else {
        response.body = withHrefsChanged(response.body, change);
    }
}

void putPrefixOnHeaders(Response& response, std::string_view prefix) {
    if (prefix.empty()) return;
    for (auto& [name, value] : response.headers) {
        const bool refresh = ical::sameLetters(name, "Refresh");
        const bool location =
            ical::sameLetters(name, "Location") || ical::sameLetters(name, "Content-Location");
        const std::size_t start = refresh ? value.find('=') + 1 : 0;
        if ((refresh || location) && isAbsolutePath(std::string_view(value).substr(start))) {
            value.insert(start, prefix);
        }
    }
}

}  // namespace caviar::caldav
