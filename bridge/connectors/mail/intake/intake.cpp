#include "bridge/connectors/mail/intake/intake.h"

#include <fmt/format.h>

#include "bridge/connectors/mail/intake/answers.h"
#include "bridge/connectors/mail/intake/bounces.h"
#include "bridge/connectors/mail/intake/requests.h"
#include "bridge/connectors/mail/intake/telling.h"
#include "bridge/scheduling/hosts.h"
#include "bridge/site/people/address_changes.h"
#include "bridge/site/people/aliases.h"
#include "bridge/store/exchange/correspondence.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"
#include "mapping/privacy/privacy.h"

namespace caviar::service {
namespace {

/// Finds out what kind of message it is, and hands it on.
class Intake {
public:
    Intake(Transaction& tx, const Incoming& mail)
        : tx_(tx), mail_(mail), arrival_{Arrival::Route::Mail, mail.from, mail.subject} {}

    Outcome run() {
        Outcome outcome = attempt();
        logOutcome(tx_, arrival_, outcome);
        return outcome;
    }

private:
    Outcome attempt() {
        try {
            store::Savepoint whole(tx_.database);
            Outcome outcome = route();
            whole.keep();
            return outcome;
        } catch (const ical::Invalid& invalid) {
            return unusable(invalid.what());
        } catch (const Failure& failure) {
            return unusable(failure.what());
        } catch (const std::logic_error& fault) {
            // Every redelivery would fail in the same way, and nobody would be told.
            return unusable(say_("advice.fault", fault.what()));
        }
    }

    Outcome route() {
        if (mail_.bounce) return takeBounce(tx_, mail_);
        if (mail_.from == tx_.config.settings().mail->from ||
            tx_.config.withEmail(mail_.from) != nullptr) {
            return Outcome::outdated("It is ignored, since it is the site's own mail.");
        }
        if (!mail_.calendar) return mail_.hasTnef ? unusable(say_("advice.tnef")) : takeProse();
        ical::Component calendar = ical::parse(*mail_.calendar);
        if (!calendar.entries().empty()) arrival_.uid = ical::uidOf(mainEntryOf(calendar));
        if (mapping::hasPrivateEntry(calendar)) arrival_.subject = "(private)";
        return mail_.vouchedFor ? takeCalendar(std::move(calendar)) : unvouched();
    }

    Outcome takeCalendar(ical::Component calendar) {
        usePresentAddresses(tx_, calendar);
        const std::string method = calendar.keyword("METHOD");
        if (method == "REPLY" || method == "COUNTER" || method == "REFRESH") {
            return takeAnswer(tx_, mail_, mapping::Message(std::move(calendar)));
        }
        if (!mail_.mayBeAnswered()) return ignored(say_("summary.automatic"));
        if (!isFromColleague()) return fromOutside();
        if (method == "REQUEST" || method == "CANCEL") {
            // Forgotten visitors are anonymised this early because the message itself is stored.
            for (const mapping::Alias& each : aliasesIn(tx_, calendar)) {
                each.apply(calendar);
                arrival_.subject = each.apply(arrival_.subject);
            }
            return takeRequest(tx_, mail_, std::move(calendar));
        }
        return unusable(method.empty() || method == "PUBLISH" ? say_("advice.only_a_file")
                                                              : say_("advice.other_method"));
    }

    /// Handles mail without a calendar. Spam and automatic replies would fill the summaries, so
    /// they are only logged.
    Outcome takeProse() {
        const bool byPerson = mail_.origin == Incoming::Origin::Person;
        if (byPerson && isFromColleague()) {
            if (mail_.vouchedFor) {
                return Outcome::unusable("It holds no invitation.",
                                         adviseOnce(say_("advice.no_invitation")));
            }
        } else if (const std::string host = byPerson ? hostOfSender() : ""; !host.empty()) {
            return mail_.vouchedFor ? passOn(host, say_("host.written")) : unvouched();
        }
        return Outcome::unusable("It is ignored, since it holds no invitation.", Told::inLog());
    }

    /// A guest's program may send the host's event back, changed.
    Outcome fromOutside() {
        const std::string host = hostOfSender();
        return host.empty() ? ignored(say_("summary.outsider")) : passOn(host, say_("host.change"));
    }

    Outcome passOn(const std::string& host, std::string_view what) {
        return Outcome::unusable(
            fmt::format("It is a guest's message, and was passed on to {}.", host),
            tellHost(tx_, mail_, host,
                     {say_("host.from_guest", mail_.subject),
                      say_("host.passed_on", mail_.from, what, mail_.text)}));
    }

    Outcome unusable(std::string_view why) {
        if (!mail_.vouchedFor) return unvouched();
        if (mail_.mayBeAnswered() && isFromColleague()) {
            return Outcome::unusable(std::string(why), explainToSender(tx_, mail_, why));
        }
        const std::string host = hostOfSender();
        if (!host.empty()) return passOn(host, say_("host.unreadable"));
        return Outcome::unusable(std::string(why), Told::inSummary(tx_, audienceOf(tx_, mail_)));
    }

    /// The From address may be forged, so no reply is sent.
    Outcome unvouched() const {
        return ignored(say_("summary.unvouched", tx_.config.settings().mail->trustedAuthserv));
    }

    Outcome ignored(std::string_view why) const {
        Audience audience = audienceOf(tx_, mail_);
        audience.host = hostOfSender();
        return Outcome::refused(say_("summary.ignored", why), Told::inSummary(tx_, audience));
    }

    /// Advises the sender only once per conversation, as "reply all" may keep including a room.
    Told adviseOnce(std::string_view advice) {
        Incoming conversation = mail_;
        conversation.fingerprint = ical::stableHash(mail_.from + ' ' + topicOf(mail_.subject));
        return explainToSender(tx_, conversation, advice);
    }

    /// The subject without prefixes such as "Re:".
    static std::string topicOf(std::string subject) {
        for (std::size_t colon = subject.find(": "); colon <= 3; colon = subject.find(": ")) {
            subject.erase(0, colon + 2);
        }
        return subject;
    }

    bool isFromColleague() const { return tx_.config.isLocal(mail_.from); }

    /// The sender's host, or empty if they are not a guest. If the message names an event, only
    /// that event counts.
    std::string hostOfSender() const {
        if (arrival_.uid.empty() && isFromColleague()) return "";
        for (const store::Invitation& each : currentInvitations(tx_, mail_.from)) {
            if (arrival_.uid.empty() || each.uid == arrival_.uid) return each.organizer;
        }
        const std::set<std::string> hosts =
            arrival_.uid.empty() ? hostsExpecting(tx_, mail_.from) : std::set<std::string>();
        return hosts.empty() ? "" : *hosts.begin();
    }

    Transaction& tx_;
    const mapping::Words& say_ = tx_.config.words();
    const Incoming& mail_;
    Arrival arrival_;
};

}  // namespace

Outcome takeMail(Transaction& tx, const Incoming& mail) {
    Incoming present = mail;
    present.from = presentAddress(tx, mail.from);
    return Intake(tx, present).run();
}

}  // namespace caviar::service
