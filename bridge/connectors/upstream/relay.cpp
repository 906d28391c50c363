#include "bridge/connectors/upstream/relay.h"

#include <fmt/core.h>

#include <array>

#include "bridge/base/log.h"
#include "bridge/connectors/upstream/blending.h"
#include "bridge/dav/dav_error.h"
#include "bridge/store/exchange/mirror.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"
#include "mapping/scheduling/marks.h"
#include "mapping/text/wording.h"

namespace caviar::remote {
namespace {

using caldav::Headers;
using caldav::Request;
using caldav::Response;
using service::Transaction;

// Neither list has cookies: a session there would outlast the login that was checked here.
constexpr std::string_view requestHeaders =
    "accept accept-language brief content-type depth if if-match if-modified-since if-none-match "
    "if-schedule-tag-match if-unmodified-since lock-token originator overwrite prefer recipient "
    "schedule-reply timeout";
constexpr std::string_view responseHeaders =
    "allow cache-control cal-managed-id content-disposition content-location content-type dav etag "
    "last-modified location lock-token preference-applied retry-after schedule-tag";

Headers only(std::string_view names, Headers headers) {
    const std::vector<std::string_view> wanted = ical::split(names, ' ');
    std::erase_if(headers, [&](const auto& each) {
        return std::find(wanted.begin(), wanted.end(), ical::lower(each.first)) == wanted.end();
    });
    return headers;
}

void drop(Headers& headers, std::string_view name) {
    std::erase_if(headers, [&](const auto& each) { return ical::sameLetters(each.first, name); });
}

void replace(Headers& headers, std::string name, std::string value) {
    drop(headers, name);
    headers.emplace_back(std::move(name), std::move(value));
}

/// Each side knows only its own address.
std::string withRelativeHrefs(std::string xml, const std::string& origin) {
    const std::string absolute = "href>" + origin + '/';
    std::string result;
    std::size_t done = 0;
    for (auto at = xml.find(absolute); at != std::string::npos; at = xml.find(absolute, done)) {
        result.append(xml, done, at - done).append("href>/");
        done = at + absolute.size();
    }
    return done == 0 ? std::move(xml) : result.append(xml, done);
}

/// Runs the change as a trial, and rolls it back.
template <class Change>
auto rehearse(service::Session& session, const Change& change) {
    return session.write([&](Transaction& tx) {
        const store::Savepoint undone(tx.database);
        return change(tx);
    });
}

/// Logs the outcome again, since the rehearsal's log entry was rolled back.
Response refuseAfterRehearsal(service::Session& session, const service::UpstreamResult& plan) {
    session.write([&](Transaction& tx) { logOutcome(tx, plan.arrival, plan.outcome); });
    return davErrorOf(plan.refusal.value()).toResponse();
}

/// Runs a side task, whose network failure must not fail the client's request.
void besides(const std::function<void()>& task) {
    try {
        task();
    } catch (const net::Failure& failure) {
        log::warn(mapping::printable(fmt::format("Reconciling is put off: {}", failure.what())));
    }
}

bool isMarked(std::string_view text) {
    try {
        return mapping::isMarked(ical::parse(text));
    } catch (const ical::Invalid&) {
        return false;
    }
}

}  // namespace

Response gatewayError(const net::Failure& failure) {
    return caldav::textResponse(
               failure.cause() == net::Failure::Cause::TimedOut ? 504 : 502,
               fmt::format(
                   "The calendar server behind this one is not available. {} Rooms can still be "
                   "booked in their own calendars.",
                   failure.what()))
        .with("Retry-After", "30");
}

Relay::Relay(Upstream& upstream, service::Session& session, Caller caller)
    : upstream_(upstream),
      session_(session),
      caller_(std::move(caller)),
      client_(upstream.client(session.config().settings().upstream.value(), caller_.credentials)),
      reconciler_(upstream, session, client_, caller_.login) {}

Response Relay::serve(const Request& request) {
    session_.rest();
    const std::string path = canonical(request.path);
    const std::string& method = request.method;
    const Ask passOn = [this](const Request& each) { return pass(each); };
    if (path.empty()) return caldav::textResponse(400, "The path has a segment that is not valid.");
    if (asksFreeBusy(request)) return blendedFreeBusy(request, session_.config(), caller_, passOn);
    if (searchesPrincipals(request)) {
        return blendedSearch(request, session_.config(), caller_, passOn);
    }
    if (method == "PUT") return put(request, path);
    if (method == "DELETE") return remove(request, path);
    if (method == "PROPFIND" || method == "REPORT" || method == "GET" || method == "HEAD") {
        Response response =
            withHomesOfSite(request, read(request, path), session_.config(), caller_);
        return withDelegationOfSite(request, std::move(response), session_.config(), caller_);
    }
    if (method == "OPTIONS") {
        return withDelegationOfSite(request, pass(request), session_.config(), caller_);
    }
    const bool moves =
        method == "MOVE" || method == "COPY" || method == "POST" || method == "PATCH";
    return moves ? rearrange(request, path) : pass(request);
}

Response Relay::pass(const Request& request) {
    const std::string origin = client_.server().origin();
    Request onward{
        request.method, request.path, only(requestHeaders, request.headers),
        request.method == "REPORT" ? withRelativeHrefs(request.body, caller_.origin) : request.body,
        request.query};
    if (request.method == "HEAD") onward.method = "GET";  // The body gives the Content-Length.
    if (isRoot(request.path)) onward.path = client_.server().path;
    if (const auto destination = request.header("Destination")) {
        onward.headers.emplace_back("Destination", origin + canonical(*destination));
    }
    Response response = client_.send(std::move(onward));
    response.headers = only(responseHeaders, std::move(response.headers));
    for (auto& [name, value] : response.headers) {
        if (value.starts_with(origin + '/')) value.erase(0, origin.size());
    }
    if (response.status == 207) response.body = withRelativeHrefs(std::move(response.body), origin);
    const std::string root = "href>" + client_.server().path + '<';
    if (const auto at = isRoot(request.path) ? response.body.find(root) : std::string::npos;
        at != std::string::npos) {
        response.body.replace(at, root.size(), "href>" + canonical(request.path) + '<');
    }
    // Content that someone has stored there must not run as a page of this site.
    response.headers.emplace_back("Content-Security-Policy", "sandbox");
    return response;
}

/// Reconciles first, so that the client sees the answers even in events saved directly upstream.
Response Relay::read(const Request& request, const std::string& path) {
    const bool own = asCollection(path).starts_with(caller_.login.home);
    try {
        if (own) reconciler_.reconcileAround(path);
    } catch (const Unexpected&) {  // NOLINT(bugprone-empty-catch): the client gets to see it.
    }
    Response response = pass(request);
    if (response.succeeded()) besides([&] { reconciler_.bumpEtagsAround(path); });
    return response;
}

/// A bumped ETag does not mean a changed event, so the previous ETag is still accepted.
Request Relay::withCurrentEtag(Request request, const std::string& path) {
    const store::Remote remote =
        store::Mirror(session_.read().database).remote(path).value_or(store::Remote{});
    session_.rest();
    if (!remote.formerEtag.empty() && request.header("If-Match") == remote.formerEtag) {
        replace(request.headers, "If-Match", remote.etag);
    }
    return request;
}

/// Nothing is held until the upstream has the event, so a refusal or a crash leaves nothing to
/// undo. If someone takes the room meanwhile, the event is corrected before the client gets its
/// response.
Response Relay::put(Request request, const std::string& path) {
    const auto turn = session_.takeTurn(path);
    const bool concerns = concernsSite(session_.read(), path, request.body);
    request = withCurrentEtag(std::move(request), path);
    if (!concerns) return pass(request);

    service::UpstreamObject seen{path, "", request.body, caller_.login.user, true};
    const service::UpstreamResult plan =
        rehearse(session_, [&](Transaction& tx) { return takeUpstreamObject(tx, seen); });
    const bool wasMarked = isMarked(request.body);
    if (plan.refusal && (plan.text.empty() || !(caller_.needsMarks || wasMarked))) {
        return refuseAfterRehearsal(session_, plan);
    }
    if (!plan.doubt.empty()) log::warn(mapping::printable(plan.doubt));
    const bool rewritten = !plan.text.empty() && plan.text != request.body;
    if (rewritten) {
        request.body = seen.text = plan.text;
        replace(request.headers, "Content-Type", "text/calendar; charset=utf-8");
    }
    Response response = pass(request);
    if (!response.succeeded()) return response;

    seen.etag = response.header("ETag");
    const bool agrees = session_.write([&](Transaction& tx) {
        const service::UpstreamResult result = takeUpstreamObject(tx, seen);
        store::Remote remote = store::Mirror(tx.database).remote(path).value();
        remote.unsettled = isMarked(result.text) || wasMarked;
        store::Mirror(tx.database).save(remote);
        return result.agrees;
    });
    if (!agrees || seen.etag.empty()) besides([&] { reconciler_.settle(path); });
    if (rewritten || !agrees) {  // RFC 4791, 5.3.4.
        for (const char* each : {"ETag", "Schedule-Tag"}) drop(response.headers, each);
    }
    return response;
}

Response Relay::remove(const Request& request, const std::string& path) {
    const std::string& user = caller_.login.user;
    std::vector<store::Remote> others;
    Response response;
    {
        const auto turn = session_.takeTurn(path);
        const std::optional<store::Remote> remote =
            store::Mirror(session_.read().database).remote(path);
        const service::UpstreamResult plan =
            rehearse(session_, [&](Transaction& tx) { return takeLoss(tx, path, user, true); });
        if (plan.refusal) return refuseAfterRehearsal(session_, plan);
        response = pass(withCurrentEtag(request, path));
        if (!response.succeeded()) return response;
        session_.write([&](Transaction& tx) {
            takeLoss(tx, path, user, false);
            if (remote) others = store::Mirror(tx.database).remotesOf(remote->owner, remote->uid);
        });
    }
    besides([&] { reconciler_.settleEach(others); });  // The event may have had two paths.
    return response;
}

/// Passes on any other request that may change events, and reconciles afterwards.
Response Relay::rearrange(const Request& request, const std::string& path) {
    const auto destination = request.header("Destination");
    const std::string target = destination ? canonical(*destination) : "";
    if (destination && (target.empty() || !isUpstreams(session_.read(), caller_.login, target))) {
        return caldav::textResponse(
            502, "The destination is on another server. Save the event there, and delete it here.");
    }
    Response response = pass(withCurrentEtag(request, path));
    if (!response.succeeded()) return response;
    std::vector<store::Remote> touched;
    for (const std::string& each : {target, canonical(response.header("Location")), path}) {
        if (!each.empty() && !each.ends_with('/')) touched.push_back({each});
    }
    besides([&] {
        reconciler_.reconcileHome();
        reconciler_.settleEach(touched);
    });
    return response;
}

}  // namespace caviar::remote
