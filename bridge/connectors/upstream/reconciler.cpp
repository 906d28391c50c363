#include "bridge/connectors/upstream/reconciler.h"

#include <fmt/core.h>

#include "bridge/base/log.h"
#include "bridge/site/events/external_bookings.h"
#include "bridge/store/random.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::remote {
namespace {

using caldav::cal;
using caldav::dav;
using service::Transaction;
using store::Remote;

constexpr std::size_t objectsInFetch = 100;
/// A server may alter what it is given, so each write is read back and, if need be, made again.
constexpr int mostWrites = 2;

void warn(const std::string& path, std::string_view what) {
    log::warn(mapping::printable(fmt::format("Upstream {}: {}", path, what)));
}

/// Only an administrator can fix a problem with the upstream's responses.
void tellAdministrators(service::Session& session, const service::Arrival& arrival,
                        const std::string& path, const std::string& what) {
    const service::UpstreamFault fault{service::Outcome::Kind::Unusable,
                                       service::UpstreamFault::Telling::Summary,
                                       fmt::format("Upstream {}: {}", path, what), what};
    session.write(
        [&](Transaction& tx) { return reportUpstreamFault(tx, arrival, path, fault).kind(); });
}

std::string uidIn(std::string_view text) {
    try {
        const ical::Component calendar = ical::parse(text);
        return calendar.entries().empty() ? "" : ical::uidOf(*calendar.entries().front());
    } catch (const ical::Invalid&) {
        return "";
    }
}

}  // namespace

template <class Look>
auto Reconciler::look(const Look& at) {
    auto seen = at(session_.read());
    session_.rest();
    return seen;
}

void Reconciler::reconcileAround(const std::string& path) {
    const std::size_t end = asCollection(path).find('/', login_.home.size());
    const bool inCalendar = path.starts_with(login_.home) && end != std::string::npos;
    const std::string calendar = inCalendar ? asCollection(path).substr(0, end + 1) : login_.home;
    std::vector<Member> found;
    try {
        if (inCalendar) found = client_.collections(calendar, 0);
    } catch (const Unexpected& answer) {
        if (!answer.isGone()) throw;
    }
    if (found.empty()) return reconcileHome();
    if (found.front().is(cal("calendar")) &&
        !upstream_.hasNoted(calendar, found.front().version())) {
        return reconcileHome();  // An event that has left it may be in another.
    }
    settleEach(look([&](Transaction& tx) {
        return store::Mirror(tx.database).pending(login_.user, service::onUpstream);
    }));
}

void Reconciler::reconcileHome() {
    const auto turn = session_.takeTurn("home " + login_.home);
    Survey found;
    std::set<std::string> listed;
    for (const Member& each : client_.collections(login_.home, 1)) {
        const std::string calendar = asCollection(each.path);
        if (!each.is(cal("calendar")) || !calendar.starts_with(login_.home)) continue;
        listed.insert(calendar);
        if (upstream_.hasNoted(calendar, each.version())) continue;
        survey(calendar, found);
        if (!each.version().empty()) found.versions[calendar] = each.version();
    }
    // Those in a calendar that has gone, or in someone else's.
    for (Remote& each :
         look([&](Transaction& tx) { return store::Mirror(tx.database).remotesOf(login_.user); })) {
        if (!listed.contains(parentOf(each.path))) found.missing.push_back(std::move(each));
    }

    // Deletions go first, to free their time. Moved events go last, to keep their bookings.
    const auto moved =
        std::stable_partition(found.missing.begin(), found.missing.end(), [&](const Remote& gone) {
            return std::none_of(found.changed.begin(), found.changed.end(),
                                [&](const Remote& each) { return each.uid == gone.uid; });
        });
    found.missing.insert(moved, found.changed.begin(), found.changed.end());
    settleEach(found.missing);
    for (const auto& [calendar, version] : found.versions) upstream_.note(calendar, version);
    settleEach(look([&](Transaction& tx) {
        return store::Mirror(tx.database).pending(login_.user, service::onUpstream);
    }));
}

void Reconciler::survey(const std::string& calendar, Survey& found) {
    std::map<std::string, Remote> known;
    for (Remote& each :
         look([&](Transaction& tx) { return store::Mirror(tx.database).remotesUnder(calendar); })) {
        known.emplace(std::string(each.path), std::move(each));
    }
    std::vector<std::vector<std::string>> batches;
    for (const Member& each : client_.propfind(calendar, 1, {dav("getetag")})) {
        if (!each.path.starts_with(calendar) || each.path.ends_with('/')) continue;
        const auto before = known.extract(each.path);
        const std::string etag = each.text(dav("getetag"));
        if (before && !etag.empty() && before.mapped().etag == etag) continue;
        if (batches.empty() || batches.back().size() == objectsInFetch) batches.emplace_back();
        batches.back().push_back(each.path);
    }
    for (const auto& batch : batches) sort(client_.multiget(calendar, batch), found);
    if (known.empty()) return;
    const std::vector<Remote> missing = session_.write([&](Transaction& tx) {
        std::vector<Remote> booked;
        for (const auto& [path, remote] : known) {
            if (store::Mirror(tx.database).remote(path).value_or(remote).uid.empty()) {
                store::Mirror(tx.database).forget(remote);
            } else {
                booked.push_back(remote);
            }
        }
        return booked;
    });
    found.missing.insert(found.missing.end(), missing.begin(), missing.end());
}

/// Most events invite no resource, and only their ETags are kept.
void Reconciler::sort(const std::vector<Member>& objects, Survey& found) {
    std::vector<Remote> plain;
    for (const Member& each : objects) {
        const std::string text = each.text(cal("calendar-data"));
        if (text.empty() || concernsSite(session_.read(), each.path, text)) {
            found.changed.push_back({.path = each.path, .uid = uidIn(text)});
        } else {
            plain.push_back({.path = each.path, .etag = each.text(dav("getetag"))});
        }
    }
    session_.write([&](Transaction& tx) {
        for (const Remote& each : plain) {
            if (store::Mirror(tx.database).remote(each.path).value_or(each).uid.empty()) {
                store::Mirror(tx.database).save(each);
            }
        }
    });
}

void Reconciler::settleEach(const std::vector<Remote>& remotes) {
    for (const Remote& each : remotes) {
        const auto turn = session_.takeTurn(each.path);
        try {
            settle(each.path);
        } catch (const Unexpected& answer) {
            if (answer.status() != 403) throw;  // A calendar may no longer be shared.
            session_.write(
                [&](Transaction& tx) { return takeDenial(tx, each.path, login_.user).kind(); });
        }
    }
}

void Reconciler::settle(const std::string& path) {
    for (int writes = 0;; ++writes) {
        caldav::Response object;
        try {
            object = client_.require({"GET", path, {{"Accept", "text/calendar"}}});
        } catch (const Unexpected& answer) {
            if (!answer.isGone()) throw;
            const auto kept = session_.write(
                [&](Transaction& tx) { return takeLoss(tx, path, login_.user, false).refusal; });
            if (!kept || upstream_.hasNoted(path, kept->message)) return;
            upstream_.note(path, kept->message);
            return warn(path, "it is gone, but its booking stays for now. " + kept->message);
        }
        const std::string etag = object.header("ETag");
        service::UpstreamResult result = session_.write([&](Transaction& tx) {
            return takeUpstreamObject(tx, {path, etag, object.body, login_.user});
        });
        const std::string attempt = ical::stableHash(
            caldav::headerIn(client_.login(), "Authorization").value_or("") + etag + result.text);
        if (result.agrees || upstream_.hasNoted(path, attempt)) return;
        const int status = writes < mostWrites ? put(path, etag, std::move(result.text)).status : 0;
        if (status == 412 || status / 100 == 2) continue;
        const std::string what =
            status == 0 ? "it does not keep the answers"
                        : fmt::format("the answers were refused with status {}", status);
        tellAdministrators(session_, result.arrival, path, what);
        if (status < 500) upstream_.note(path, attempt);
        return warn(path, what);
    }
}

caldav::Response Reconciler::put(const std::string& path, const std::string& etag,
                                 std::string text) const {
    return client_.send({"PUT",
                         path,
                         {{"Content-Type", "text/calendar; charset=utf-8"},
                          {"If-Match", etag.empty() ? "*" : etag}},
                         std::move(text)});
}

void Reconciler::bumpEtagsAround(const std::string& path) {
    for (const Remote& each :
         look([&](Transaction& tx) { return store::Mirror(tx.database).remotesOf(login_.user); })) {
        const bool seen = each.path == path || parentOf(each.path) == asCollection(path);
        if (each.unsettled && seen) bumpEtag(each.path);
    }
}

void Reconciler::bumpEtag(const std::string& path) {
    const auto turn = session_.takeTurn(path);
    const auto edit = [&](const std::function<void(Remote&)>& change) {
        session_.write([&](Transaction& tx) {
            std::optional<Remote> remote = store::Mirror(tx.database).remote(path);
            if (!remote) return;
            change(*remote);
            store::Mirror(tx.database).save(*remote);
        });
    };
    edit([](Remote& remote) { remote.unsettled = false; });
    const caldav::Response object = client_.require({"GET", path});
    const std::string etag = object.header("ETag");
    ical::Component calendar = ical::parse(object.body);
    calendar.set({"X-CAVIAR-ECHO", store::randomHex(4)});
    if (!put(path, etag, calendar.toString()).succeeded()) return;
    settle(path);
    edit([&](Remote& remote) { remote.formerEtag = etag; });
}

void reconcileEveryone(Upstream& upstream, service::Session& session, const std::stop_token& stop) {
    const config::Upstream& settings = session.config().settings().upstream.value();
    const std::vector<store::UpstreamLogin> logins =
        store::Mirror(session.read().database).logins();
    for (const store::UpstreamLogin& each : logins) {
        session.rest();
        caldav::Headers login = upstream.entrusted(settings, each.user);
        if (login.empty()) login = net::basicLogin(settings.account);
        if (login.empty()) continue;
        try {
            Reconciler(upstream, session, upstream.client(settings, login, stop), each)
                .reconcileHome();
        } catch (const Unexpected& answer) {
            // Retrying the login might lock the user out.
            if (answer.status() == 401) upstream.distrust(each.user);
            if (upstream.hasNoted(each.home, answer.what())) continue;
            warn(each.home, answer.what());
            // A user's own password may just have changed. Reconciling resumes at their next login.
            if (answer.status() != 401 || login == net::basicLogin(settings.account)) {
                tellAdministrators(
                    session, {service::Arrival::Route::Upstream, each.user, "Their calendars"},
                    each.home, answer.what());
            }
            upstream.note(each.home, answer.what());
        }
    }
}

}  // namespace caviar::remote
