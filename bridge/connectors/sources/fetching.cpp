#include "bridge/connectors/sources/fetching.h"

#include <fmt/core.h>

#include "bridge/base/log.h"
#include "bridge/net/dav_client.h"
#include "bridge/store/exchange/mirror.h"
#include "mapping/ical/bundle.h"
#include "mapping/ical/encoding.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"

namespace caviar::remote {
namespace {

using store::SourceState;

/// Parses a download and returns it in UTF-8. A truncated calendar fails, because it lacks its END.
std::string checked(std::string_view bytes, std::string_view charset) {
    std::string text;
    try {
        for (const ical::Component& each : ical::parseFile(bytes, charset)) each.write(text);
    } catch (const ical::Invalid& invalid) {
        throw net::Failure(fmt::format("What came is no whole calendar: {}", invalid.what()));
    }
    if (text.empty()) throw net::Failure("What came holds no calendar.");
    return text;
}

void fetchFile(const config::Source& source, const net::Bounds& bounds, SourceState& state) {
    const config::Url& url = source.account.url;
    caldav::Request request{"GET", url.path.empty() ? "/" : url.path,
                            net::basicLogin(source.account)};
    if (!state.etag.empty()) request.headers.emplace_back("If-None-Match", state.etag);
    if (!state.lastModified.empty()) {
        request.headers.emplace_back("If-Modified-Since", state.lastModified);
    }
    const caldav::Response answer = net::exchange(url, request, bounds, net::Redirects::Followed);
    if (answer.status == 304 && !state.text.empty()) return;
    if (answer.status != 200) {
        throw net::Failure(fmt::format("{} answered with status {}.", url.host, answer.status));
    }
    state.text = checked(answer.body, caldav::charsetIn(answer.header("Content-Type")));
    state.etag = answer.header("ETag");
    // A second change within the same second would have the same date (RFC 9110, 8.8.2.2).
    const std::string modified = answer.header("Last-Modified");
    state.lastModified = modified == answer.header("Date") ? "" : modified;
}

void fetchCalendar(const config::Source& source, const net::Bounds& bounds, SourceState& state) {
    const DavClient client(source.account.url, net::basicLogin(source.account), bounds);
    const std::string& path = source.account.url.path;
    const std::vector<Member> found = client.collections(path, 0);
    if (found.empty() || !found.front().is(caldav::cal("calendar"))) {
        throw net::Failure("The address is not that of a CalDAV calendar.");
    }
    const std::string version = found.front().version();
    if (!version.empty() && version == state.etag) return;
    std::string text = ical::newCalendar().toString();
    for (const Member& each : client.events(path)) {
        if (each.properties.children.empty()) {
            throw net::Failure("The list of events is not whole.");
        }
        if (asCollection(each.path) == asCollection(canonical(path))) continue;
        text += checked(each.text(caldav::cal("calendar-data")), "");
    }
    state.text = std::move(text);
    state.etag = version;
}

void fetch(service::Session& session, const config::Source& source, const std::stop_token& stop,
           SourceState& state) {
    const net::Bounds bounds{std::chrono::seconds(source.timeoutSeconds), source.mostBytes,
                             source.caFile, stop};
    session.rest();
    try {
        (source.kind == config::SourceKind::Ics ? fetchFile : fetchCalendar)(source, bounds, state);
    } catch (const net::Failure& failure) {
        if (failure.cause() == net::Failure::Cause::Stopped) throw;
        state.error = failure.what();
        if (failure.cause() == net::Failure::Cause::TooLarge) state.error += " See max_bytes.";
        session.write([&](service::Transaction& tx) { concludeFailedPull(tx, source, state); });
        throw net::Failure(state.error);
    }
}

}  // namespace

service::SourceReport pull(service::Session& session, const config::Source& source,
                           const std::stop_token& stop) {
    SourceState state = store::Mirror(session.read().database).source(source.id);
    // The address may hold a secret, so it is not stored.
    const std::string url = ical::stableHash(source.account.url.toString());
    if (state.url != url) state = {source.id, url};
    fetch(session, source, stop, state);
    service::SourceReport report = applySource(session, source, ical::parseFile(state.text));
    const auto conclude = [&](service::Transaction& tx) {
        return concludePull(tx, source, state, report);
    };
    for (const service::SourceFault& each : session.write(conclude, store::Size::Bulk)) {
        log::warn(fmt::format("Source {}: not booked: {}", source.id, each.line()));
    }
    return report;
}

}  // namespace caviar::remote
