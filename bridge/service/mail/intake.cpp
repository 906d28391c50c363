#include "bridge/service/mail/intake.h"

#include <fmt/format.h>

#include "bridge/service/directory.h"
#include "bridge/service/mail/answers.h"
#include "bridge/service/mail/letters.h"
#include "bridge/service/mail/requests.h"
#include "mapping/ical/parser.h"

namespace caviar::service {
namespace {

constexpr std::string_view tnefAdvice =
    "Your message came in Outlook's own format (TNEF, winmail.dat), which cannot be read here. "
    "Ask your mail administrator to turn TNEF off for this address "
    "(Set-RemoteDomain -TNEFEnabled $false, or Set-MailContact -UseMapiRichTextFormat Never), "
    "and send the invitation again.";

class Intake {
public:
    Intake(Work& work, const Incoming& mail) : work_(work), mail_(mail) {}

    std::string run() {
        if (mail_.from == work_.setup.settings().mail->from ||
            work_.setup.withEmail(mail_.from) != nullptr) {
            return "ignored: it is the site's own";
        }
        if (!mail_.calendar && !mail_.hasTnef) return "ignored: it holds no invitation";
        if (!mail_.vouchedFor) {
            return fmt::format(
                "ignored: {} does not vouch for its sender in Authentication-Results",
                work_.setup.settings().mail->trustedAuthserv);
        }
        if (!mail_.calendar) return explain(tnefAdvice);
        try {
            store::Savepoint whole(work_.database);
            std::string outcome = dispatch(ical::parse(*mail_.calendar));
            whole.keep();
            return outcome;
        } catch (const ical::Invalid& invalid) {
            return explain(invalid.what());
        }
    }

private:
    std::string dispatch(ical::Component calendar) {
        const std::string method = calendar.keyword("METHOD");
        if (method == "REPLY") {
            return takeAnswer(work_, mapping::Message(std::move(calendar)), mail_.from,
                              mayAnswer());
        }
        if (!mayAnswer()) return "ignored: it is a bounce or an automatic reply";
        if (!work_.setup.isLocal(mail_.from)) {
            return "ignored: its sender is not in the site's domains";
        }
        if (method == "REQUEST" || method == "CANCEL") {
            return book(mapping::Message(std::move(calendar)));
        }
        if (method.empty() || method == "PUBLISH") {
            return explain(
                "Your message has a calendar file, but is no invitation. Add the room to the "
                "meeting as an attendee, and send that.");
        }
        return explain(
            "Only invitations, updates and cancellations are acted on. Change the meeting, and "
            "send an update.");
    }

    std::string book(mapping::Message message) {
        if (!message.isSentBy(mail_.from) || !work_.setup.isLocal(message.organizer())) {
            return "ignored: its sender is not the organizer";
        }
        for (const std::string& address : mail_.recipients) {
            const mapping::Party party = recogniseEvenFormer(work_, address);
            if (party.isResource()) {
                message.addRecipient({address, party.role, party.id, party.name});
            }
        }
        const std::string title = titleOf(message.calendar());
        const auto [changed, replies] = bookByMail(work_, message, mail_.from);
        // What is refused whole leaves no trace in the thread, which would know it for a repeat.
        const bool news = isFirst("replies") || changed;
        std::vector<std::string> said;
        for (const mapping::Reply& reply : news ? replies : std::vector<mapping::Reply>()) {
            mailReply(work_, reply, title, mail_.id);
            said.push_back(fmt::format(
                "{} {}", reply.from, reply.accepted ? "accepts" : "declines (" + reply.code + ')'));
        }
        if (!said.empty()) return fmt::format("{}", fmt::join(said, ", "));
        if (!changed) return "it is a repeat, or out of date";
        if (message.method() == "REQUEST") return "it books nothing";
        if (mail_.from != message.organizer()) {
            mailNotice(work_, message.organizer(), "Cancelled for you: " + title,
                       mail_.from + " has cancelled this booking in your name.");
        }
        return "cancelled";
    }

    bool mayAnswer() const { return mail_.origin != Incoming::Origin::Reaction; }

    /// A message to several resources may be delivered once for each.
    bool isFirst(std::string_view what) {
        return work_.chores.markDone(fmt::format("{} {}", what, mail_.fingerprint),
                                     mapping::tickOf(work_.now + ical::Days(14)));
    }

    std::string explain(std::string_view why) {
        const bool heard =
            mail_.origin == Incoming::Origin::Person && work_.setup.isLocal(mail_.from);
        if (heard && isFirst("advice")) {
            mailNotice(work_, mail_.from, "Not booked: " + mail_.subject,
                       fmt::format("Nothing was booked or changed. {}", why), mail_.id);
        }
        return fmt::format("not booked: {}", why);
    }

    Work& work_;
    const Incoming& mail_;
};

}  // namespace

std::string takeMail(Work& work, const Incoming& mail) {
    return Intake(work, mail).run();
}

}  // namespace caviar::service
