#include "bridge/features/displays/notices.h"

#include <charconv>

#include "bridge/features/displays/door.h"
#include "bridge/store/events/notices.h"
#include "bridge/store/people/presences.h"
#include "mapping/ical/text.h"
#include "mapping/ical/text_cache.h"

namespace caviar::service {
namespace {

using core::Attribute;

using config::roomsFree;
using config::visitorsOnSite;

constexpr std::size_t mostPages = 200;

bool isShown(const core::Notices& notices, const std::string& name) {
    const auto shows = [&](const auto& each) {
        return each.second.body.find('{' + name + '}') != std::string::npos;
    };
    return std::any_of(notices.pages.begin(), notices.pages.end(), shows) ||
           std::any_of(notices.drafts.begin(), notices.drafts.end(), shows);
}

/// A value that was set by hand stays until it is stale.
std::map<Attribute, double> readingsDue(Transaction& tx, const core::Notices& notices) {
    const core::Tick now = mapping::tickOf(tx.now);
    std::map<Attribute, double> readings;
    for (const std::string name : {roomsFree, visitorsOnSite}) {
        if (!isShown(notices, name)) continue;
        const auto count =
            static_cast<double>(name == roomsFree ? findFree(tx, {.time = {now, now + 1}}).size()
                                                  : store::Presences(tx.database).current().size());
        const auto known = notices.values.find(Attribute(name));
        const core::Value value = known != notices.values.end() ? known->second : core::Value{};
        const core::Tick age = now - value.updated;
        if (value.byHand ? age >= 60 * config::Value{}.staleMinutes
                         : value.number != count || age >= 300) {
            readings[Attribute(name)] = count;
        }
    }
    return readings;
}

}  // namespace

std::shared_ptr<const core::Notices> noticesOf(const Transaction& tx) {
    static ical::TextCache<core::Notices> cache(4, 1'000);
    return cache.get(store::noticesVersion(tx.database), [&] {
        return std::make_shared<core::Notices>(store::readNotices(tx.database));
    });
}

std::vector<config::Value> valuesOf(const SiteConfig& config) {
    std::vector<config::Value> values = config.settings().values;
    for (const char* each : {roomsFree, visitorsOnSite}) values.push_back({each, "", 0, 1'000'000});
    return values;
}

core::Operator operatorOf(const store::User& user) {
    return {core::Author(user.name), user.is(store::User::Editor) || user.is(store::User::Admin)};
}

std::optional<Error> changeNotices(
    Transaction& tx, const std::function<core::Noticeboard::Outcome(core::Noticeboard&)>& change) {
    std::map<Attribute, core::Range> ranges;
    for (const config::Value& each : valuesOf(tx.config)) {
        ranges[Attribute(each.name)] = {each.least, each.most};
    }
    const std::shared_ptr<const core::Notices> before = noticesOf(tx);
    core::Notices after = *before;
    core::Noticeboard board(after, std::move(ranges));
    if (const core::Noticeboard::Outcome refusal = change(board)) {
        const std::string code(nameOf(*refusal));
        return Error{Error::Refused, tx.config.words()("error." + code), code};
    }
    if (after.drafts.size() > before->drafts.size() &&
        after.drafts.size() + after.pages.size() + after.queue.size() > mostPages) {
        return Error{Error::Refused, tx.config.words()("notices.too_many")};
    }
    if (after == *before) return {};
    store::writeNotices(tx.database, *before, after);
    return {};
}

core::Noticeboard::Outcome showOn(core::Noticeboard& board, const std::string& screen,
                                  const std::string& page) {
    if (!page.empty()) return board.displayPage(core::Display(screen), core::Page(page));
    board.dismissPage(core::Display(screen));
    return {};
}

void refreshNotices(Session& session) {
    const core::Tick now = mapping::tickOf(session.now());
    const std::shared_ptr<const core::Notices> notices = noticesOf(session.read());
    const std::map<Attribute, double> readings = readingsDue(session.read(), *notices);
    const bool due = std::any_of(notices->queue.begin(), notices->queue.end(),
                                 [&](const auto& each) { return each.second.release <= now; });
    if (!due && readings.empty()) return;
    session.write([&](Transaction& tx) {
        return changeNotices(tx, [&](core::Noticeboard& board) {
            board.releasePagesFromQueue(now);
            return board.updateDatabase(readings, now);
        });
    });
}

std::optional<double> readNumber(std::string text) {
    text = ical::trim(text);
    const std::size_t comma = text.find(',');
    if (comma != std::string::npos && text.size() - comma == 4) {
        return {};  // "1,000" could mean one or a thousand.
    }
    std::replace(text.begin(), text.end(), ',', '.');
    double number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    return error == std::errc() && end == text.data() + text.size() ? std::optional(number)
                                                                    : std::nullopt;
}

}  // namespace caviar::service
