#include <fmt/core.h>
#include <sysexits.h>

#include "bridge/cli/open_site.h"
#include "bridge/connectors/mail/imap.h"
#include "bridge/connectors/mail/mail_sender.h"
#include "bridge/connectors/mail/mime/reading.h"
#include "bridge/connectors/mail/receiving.h"
#include "bridge/store/exchange/mail_queue.h"
#include "bridge/store/exchange/outcomes.h"
#include "bridge/store/random.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::cli {
namespace {

const config::Mail& mailOf(const config::Settings& settings) {
    if (!settings.mail) throw config::Mistake(settings.file.string() + " has no [mail] section.");
    return *settings.mail;
}

Status exitWith(int status, std::string_view why) {
    fmt::print(stderr, "caviar: {}\n", why);
    return static_cast<Status>(status);
}

Status takeMessage(const Arguments& arguments) {
    const std::string message = readFile("-", mail::largestMessage + 1);
    if (message.size() > mail::largestMessage) {
        return exitWith(EX_DATAERR, "The message is larger than 64 MB.");
    }
    config::Settings settings = loadSettings(configFile(arguments));
    if (mailOf(settings).trustedAuthserv.empty()) {
        throw config::Mistake(settings.file.string() +
                              ": [mail] needs trusted_authserv, or no sender can be checked.");
    }
    OpenSite site(std::move(settings), OpenSite::Use::Write);
    const mail::Receipt::Status status =
        mail::receive(site.session(), message, {arguments.recipients}).status;
    if (status != mail::Receipt::Status::Taken) {
        return static_cast<Status>(status == mail::Receipt::Status::Later ? EX_TEMPFAIL
                                                                          : EX_DATAERR);
    }
    mail::sendUnlessServed(site.store(), site.config());
    return Done;
}

std::string stateOf(const store::OutgoingMail& outgoing) {
    if (outgoing.failed) return "refused";
    return outgoing.attempts == 0
               ? "waiting"
               : "waiting after " + mapping::counted(outgoing.attempts, "attempt");
}

bool reportProbe(std::string_view success, const std::optional<std::string>& problem) {
    if (problem) report(service::Error{service::Error::Unavailable, *problem});
    if (!problem) fmt::print("{}\n", success);
    return !problem;
}

std::optional<std::string> probeMailbox(OpenSite& site) {
    try {
        mail::Mailbox(site.store(), site.config(), {}).probe();
        return {};
    } catch (const net::Failure& failure) {
        return fmt::format("The mailbox cannot be read: {}", failure.what());
    }
}

}  // namespace

Status deliver(const Arguments& arguments) {
    try {
        return takeMessage(arguments);
    } catch (const config::Mistake& mistake) {
        return exitWith(EX_CONFIG, mistake.what());
    } catch (const std::exception& error) {
        return exitWith(EX_TEMPFAIL, error.what());
    }
}

Status showQueue(const Arguments& arguments) {
    const bool changes = arguments.retry || arguments.drop;
    OpenSite site(arguments, changes ? OpenSite::Use::Write : OpenSite::Use::Read);
    if (changes) {
        site.session().write([&](service::Transaction& tx) {
            arguments.retry ? store::MailQueue(tx.database).hasten(true)
                            : store::MailQueue(tx.database).dropFailed();
        });
    }
    if (arguments.retry) mail::sendUnlessServed(site.store(), site.config());
    const std::vector<store::OutgoingMail> queued =
        store::MailQueue(site.session().read().database).all();
    for (const store::OutgoingMail& each : queued) {
        fmt::print("{}\t{}\t{}\t{}\t{}\n", mapping::timestamp(each.queued, *site.config().zone()),
                   mapping::printable(each.to.address), stateOf(each),
                   mapping::printable(each.subject), mapping::printable(each.error));
    }
    if (queued.empty()) fmt::print(stderr, "No mail is waiting.\n");
    return Done;
}

Status showMailLog(const Arguments& arguments) {
    constexpr int most = 500;
    OpenSite site(arguments, OpenSite::Use::Read);
    const std::vector<store::OutcomeEntry> latest =
        store::Outcomes(site.session().read().database).latest(INT64_MAX, arguments.value, most);
    for (auto each = latest.rbegin(); each != latest.rend(); ++each) {
        fmt::print("{}\t{}\t{}\t{}\t{}\t{}\t{}\n",
                   mapping::timestamp(each->time, *site.config().zone()), each->route, each->kind,
                   each->sender, each->subject, each->reason, each->told);
    }
    if (latest.empty()) {
        fmt::print(stderr, "Nothing {}has come in lately.\n",
                   arguments.value.empty() ? "" : "with that text ");
    } else if (std::ssize(latest) == most) {
        fmt::print(stderr, "These are the last {}. Give a text to search for older ones.\n", most);
    }
    return Done;
}

Status testMail(const Arguments& arguments) {
    OpenSite site(arguments, OpenSite::Use::Read);
    const config::Mail& settings = mailOf(site.config().settings());
    const std::string to = arguments.email.empty() ? settings.from : ical::lower(arguments.email);
    if (!config::isValidAddress(to)) {
        throw config::Mistake(ical::inQuotes(to) + " is not a mail address.");
    }
    const std::string name = site.config().settings().site.name;
    const std::optional<mail::NotSent> problem =
        mail::Smtp(settings, {})
            .send({.to = {to},
                   .from = {"", name},
                   .subject = "Test from " + name,
                   .text = "The booking server can send mail.",
                   .token = store::randomHex(16),
                   .queued = mapping::tickOf(site.session().now())});
    const bool sends =
        reportProbe(fmt::format("{} has taken a message to {}.", settings.smtp.url.host, to),
                    problem ? std::optional("Mail cannot be sent: " + problem->why) : std::nullopt);
    const bool reads =
        !settings.imap || reportProbe("The mailbox can be read.", probeMailbox(site));
    return sends && reads ? Done : Refused;
}

}  // namespace caviar::cli
