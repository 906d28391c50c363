#include <fmt/core.h>
#include <unistd.h>

#include "bridge/admin/transfer.h"
#include "bridge/cli/input_file.h"
#include "bridge/cli/open_site.h"
#include "bridge/site/people/accounts.h"
#include "bridge/site/people/directory.h"
#include "bridge/site/people/links.h"
#include "config/user_names.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::cli {
namespace {

using mapping::printable;
using service::Transaction;

[[noreturn]] void unknown(const Transaction& tx, std::string_view what, const std::string& name) {
    std::vector<std::string> known;
    for (const store::Calendar& each : tx.calendars.all()) known.push_back(each.owner);
    throw std::runtime_error(printable(
        fmt::format("There is no {} \"{}\".{}", what, name, config::suggestionFor(name, known))));
}

[[noreturn]] void unfitForLink(const Transaction& tx, service::Link kind, const std::string& name) {
    if (kind == service::Link::Board) {
        throw config::Mistake("A board's name may have only a-z, 0-9, '-', '_' and '.'.");
    }
    if (kind == service::Link::Display) unknown(tx, "room or vehicle", name);
    const std::optional<mapping::Party> party = service::partyNamed(tx, name);
    if (!party) unknown(tx, "user, resource or visitor", name);
    throw std::runtime_error(party->id + " is no visitor.");
}

store::Calendar calendarNamed(const Transaction& tx, const std::string& name) {
    std::optional<store::Calendar> calendar = service::calendarNamed(tx, name);
    if (!calendar) unknown(tx, "calendar", name);
    return std::move(*calendar);
}

service::ImportFile objectsIn(const Arguments& arguments) {
    try {
        return {InputFile(arguments.file).bytes(), arguments.charset};
    } catch (const ical::Invalid& invalid) {
        throw std::runtime_error(
            printable(fmt::format("{}: {} Nothing was imported.", arguments.file, invalid.what())));
    }
}

void showProgress(std::size_t done, std::size_t all) {
    constexpr std::size_t width = 30;
    if (::isatty(STDERR_FILENO) == 0) return;
    fmt::print(stderr, "\r[{:<{}}] {}/{} ({}%){}", std::string(width * done / all, '#'), width,
               done, all, 100 * done / all, done == all ? "\n" : "");
}

}  // namespace

Status importFile(const Arguments& arguments) {
    config::Settings settings = loadSettings(configFile(arguments));
    service::ImportFile objects = objectsIn(arguments);
    OpenSite site(std::move(settings),
                  arguments.dryRun ? OpenSite::Use::Rehearse : OpenSite::Use::Write);
    const Transaction& tx = site.session().read();
    const store::Calendar calendar = calendarNamed(tx, arguments.name);
    if (arguments.user.empty() && calendar.role == mapping::Role::Visitor) {
        throw config::Mistake("A booking needs an owner. Name one with --as USER.");
    }
    std::optional<store::User> user;
    if (!arguments.user.empty() || calendar.isPersonal()) {
        const std::string name =
            arguments.user.empty() ? calendar.owner : config::storedLogin(arguments.user);
        user = tx.users.named(name);
        if (!user || !user->isActive()) return report(service::noSuchUser(name));
        if (!service::Access(tx, *user, calendar).mayAdd()) {
            return report(service::forbidden(
                fmt::format("{} may not write in the calendar of {}.", name, calendar.owner)));
        }
    }
    site.session().rest();

    const std::size_t all = objects.size();
    const service::ImportReport result =
        service::importObjects(site.store(), site.config(), user, calendar, objects,
                               [&](std::size_t done) { showProgress(done, all); });
    for (const service::Refused& each : result.refused) {
        fmt::print("{}\n", printable(fmt::format(
                               "{} {} (UID {}): {}: {}", each.stored ? "partly refused" : "refused",
                               ical::inQuotes(each.title), each.uid,
                               each.reason.code.empty() ? "invalid" : each.reason.code,
                               each.reason.message)));
    }
    fmt::print("{} imported, {} refused{}\n", result.imported, result.refused.size(),
               arguments.dryRun ? " (dry run: nothing was changed)" : "");
    return result.refused.empty() ? Done : Refused;
}

Status exportCalendar(const Arguments& arguments) {
    OpenSite site(arguments, OpenSite::Use::Read);
    const Transaction& tx = site.session().read();
    service::exportCalendar(tx, calendarNamed(tx, arguments.name),
                            [](std::string_view text) { fmt::print("{}", text); });
    return Done;
}

Status printLink(const Arguments& arguments) {
    OpenSite site(arguments, OpenSite::Use::Write);
    const service::Link kind = service::linkNamed(arguments.kind).value();
    const std::string link = site.session().write([&](Transaction& tx) {
        if (arguments.readOnly && readOnly(kind) == kind) {
            throw config::Mistake("--read-only is for a display or a board.");
        }
        const std::optional<std::string> subject = subjectFor(tx, kind, arguments.name);
        if (!subject) unfitForLink(tx, kind, arguments.name);
        return linkFor(tx, arguments.readOnly ? readOnly(kind) : kind, *subject, arguments.rotate);
    });
    if (kind == service::Link::Visit &&
        !partyOfLink(site.session().read(), kind, link.substr(link.rfind('/') + 1))) {
        fmt::print(stderr, "Their last visit is long over, so this link has expired already.\n");
    }
    fmt::print("{}\n", link);
    return Done;
}

}  // namespace caviar::cli
