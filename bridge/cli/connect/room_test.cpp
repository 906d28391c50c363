// `caviar connect test`: each call that the server makes for a room, tried once.

#include <fmt/core.h>

#include <algorithm>
#include <iostream>

#include "bridge/cli/connect/choice.h"
#include "bridge/cli/open_site.h"
#include "bridge/connectors/workspace/google/administration.h"
#include "bridge/connectors/workspace/google/tokens.h"
#include "bridge/connectors/workspace/microsoft365/tokens.h"
#include "bridge/connectors/workspace/rooms.h"
#include "bridge/store/random.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::cli {
namespace {

using namespace std::chrono_literals;
using workspace::Entry;
using workspace::Fault;
using workspace::Response;

constexpr const char* titleToAccept = "caviar test accept";
constexpr const char* titleToDecline = "caviar test decline";
constexpr const char* testReason = "This is caviar's reason.";
constexpr const char* adviceToReport =
    "The service does not behave as caviar expects. Keep to mode = \"mirror\" or to mail, and "
    "report this to caviar's maintainers.";

/// The next line of standard input, in lower case; empty at its end.
std::optional<std::string> ask(const std::string& question) {
    (void)std::fflush(stdout);
    fmt::print(stderr, "{} ", question);
    std::string line;
    if (std::getline(std::cin, line)) return ical::lower(ical::trim(line));
    fmt::print(stderr, "\n");
    return {};
}

/// Each step prints its result, and returns whether the next can follow.
class RoomTest {
public:
    RoomTest(const service::SiteConfig& config, const config::Resource& room)
        : settings_(config.settings()),
          room_(room),
          isMirrored_(isOnlyMirrored(settings_, providerOf(room))),
          today_(std::chrono::floor<ical::Days>(config.now())),
          service_(workspace::serviceFor(config, room)),
          calendar_(service_->open(room, {})) {}

    /// `isServed`: a running server reads the room, and would answer the invitations first.
    Status run(bool isServed) {
        if (!logIn() || !read("reading")) return Refused;
        pass("reading",
             mapping::counted(std::ssize(entries_), "event") + " in the room's calendar");
        checkSetting();
        if (!checkAppointment()) return Refused;
        if (isMirrored_) {
            skip("invitations", "with mode = \"mirror\", caviar answers none");
        } else if (isServed) {
            skip("invitations", "the running server answers them, so invite the room and see");
        } else {
            checkInvitations();
        }
        return failed_ ? Refused : Done;
    }

private:
    static bool pass(std::string_view step, std::string_view result) {
        fmt::print("ok      {}: {}\n", step, result);
        return true;
    }

    static bool skip(std::string_view step, std::string_view why) {
        fmt::print("skipped {}: {}\n", step, mapping::printable(why));
        return false;
    }

    bool fail(std::string_view step, std::string_view problem, std::string_view remedy) {
        fmt::print("FAILED  {}: {}\n        {}\n", step, mapping::printable(problem), remedy);
        failed_ = true;
        return false;
    }

    bool succeeds(std::string_view step, const std::optional<Fault>& fault) {
        return !fault || fail(step, fault->message, remedyFor(*fault, room_));
    }

    template <class Value>
    bool succeeds(std::string_view step, const workspace::Result<Value>& result) {
        return !std::holds_alternative<Fault>(result) || succeeds(step, std::get<Fault>(result));
    }

    bool logIn() {
        const std::unique_ptr<workspace::TokenSource> tokens =
            room_.microsoft365
                ? workspace::microsoft365Tokens(settings_.microsoft365.value())
                : workspace::googleTokens(settings_.google.value(), workspace::googleEventsScope);
        return succeeds("token", tokens->token("", {})) &&
               pass("token", nameOf(providerOf(room_)) + " gives one");
    }

    bool read(std::string_view step) {
        auto result = calendar_->read({{today_ - ical::Days(1), today_ + ical::Days(366)}, true});
        if (!succeeds(step, result)) return false;
        entries_ = std::get<workspace::Entries>(std::move(result)).value_or(std::vector<Entry>());
        std::erase_if(entries_, [](const Entry& each) { return each.isCancelled; });
        return true;
    }

    const Entry* find(const std::string& id) const {
        const auto found = std::ranges::find(entries_, id, &Entry::id);
        return found == entries_.end() ? nullptr : &*found;
    }

    /// Graph does not tell how a mailbox processes requests. There, only the invitations show it.
    bool checkSetting() {
        if (room_.microsoft365) return true;
        const auto answers = workspace::googleAnswersFor(settings_.google.value(), room_);
        if (const auto* fault = std::get_if<Fault>(&answers)) {
            return skip("setting", fault->message);
        }
        if (std::get<bool>(answers) == isMirrored_) {
            return pass("setting",
                        isMirrored_ ? "Google answers" : "Google leaves answers to caviar");
        }
        if (isMirrored_) {
            return fail("setting", "Nobody answers the room's requests.",
                        "Set mode = \"answers\", or let Google accept those that do not conflict.");
        }
        return fail("setting", "Google answers the room's requests.", howToStopItsAnswers(room_));
    }

    /// It lasts five minutes, far ahead, and has no attendees.
    bool checkAppointment() {
        const ical::Instant start = today_ + ical::Days(300) + 3h;
        const workspace::Appointment appointment{
            store::randomHex(16), "caviar test", {start, start + 5min}};
        const workspace::Result<std::string> first = calendar_->create(appointment);
        // As the server does if an answer is lost. If the first was, this gives the id to delete.
        const workspace::Result<std::string> second = calendar_->create(appointment);
        std::vector<std::string> ids;
        for (const auto* each :
             {std::get_if<std::string>(&first), std::get_if<std::string>(&second)}) {
            if (each != nullptr && std::ranges::count(ids, *each) == 0) ids.push_back(*each);
        }
        const bool works = succeeds("writing", first) &&
                           pass("writing", "an appointment was made") &&
                           succeeds("repeating", second) && checkMadeOnce(ids) &&
                           checkChange(ids.front(), appointment);
        return !ids.empty() && checkDeletion(ids) && works;
    }

    bool checkMadeOnce(const std::vector<std::string>& ids) {
        if (ids.size() == 1) return pass("repeating", "the same call made no second one");
        return fail("repeating", "The same call made a second appointment.", adviceToReport);
    }

    bool checkChange(const std::string& id, workspace::Appointment appointment) {
        appointment.subject = "caviar test, changed";
        appointment.period.end += 5min;
        if (!succeeds("changing", calendar_->update(id, appointment)) || !read("changing")) {
            return false;
        }
        const Entry* found = find(id);
        if (found != nullptr && found->title == appointment.subject && found->isDirect) {
            return pass("changing", "it was changed, and read back");
        }
        return fail("changing", "It is not read back as it was written.", adviceToReport);
    }

    bool checkDeletion(const std::vector<std::string>& ids) {
        for (const std::string& id : ids) {
            if (const std::optional<Fault> fault = calendar_->remove(id)) {
                return fail(
                    "deleting", fault->message,
                    remedyFor(*fault, room_) + " Delete \"caviar test\", 300 days ahead, by hand.");
            }
        }
        if (!read("deleting")) return false;
        if (find(ids.front()) == nullptr) return pass("deleting", "it is gone");
        return fail("deleting", "It is still in the calendar.", adviceToReport);
    }

    bool checkInvitations() {
        const std::vector<Entry> before = entries_;
        std::optional<std::string> reply =
            ask(fmt::format("\nFrom your own calendar, invite {} to two meetings at free "
                            "times.\nCall them \"{}\" and "
                            "\"{}\", and put the line \"Seats: 3\" in each.\nThen press Enter, or "
                            "q and Enter to stop here.",
                            room_.name, titleToAccept, titleToDecline));
        if (reply.value_or("q") == "q") {
            return skip("invitations", "none were sent, so answering is untested");
        }
        while (reply.value_or("q") != "q") {
            if (!read("invitations")) return false;
            const Entry* toAccept = invitation(titleToAccept, before);
            const Entry* toDecline = invitation(titleToDecline, before);
            if (toAccept != nullptr && toDecline != nullptr) {
                return checkArrival(*toAccept, *toDecline) && checkAnswers(*toAccept, *toDecline) &&
                       checkWhatOrganizerSaw();
            }
            reply = ask(
                "They are not both there yet. Press Enter to look again, or q and Enter to stop.");
        }
        return fail("invitations", "They did not arrive, or lost their titles, or were declined.",
                    howToStopItsAnswers(room_));
    }

    /// Only these are ever answered. Those that an earlier test has answered do not count.
    const Entry* invitation(std::string_view title, const std::vector<Entry>& before) const {
        const auto found = std::ranges::find_if(entries_, [&](const Entry& each) {
            const bool isNew = std::ranges::count(before, each.id, &Entry::id) == 0;
            return ical::sameLetters(ical::trim(each.title), title) && !each.isDirect &&
                   (isNew || each.response == Response::None);
        });
        return found == entries_.end() ? nullptr : &*found;
    }

    bool checkArrival(const Entry& toAccept, const Entry& toDecline) {
        for (const Entry* each : {&toAccept, &toDecline}) {
            if (each->response != Response::None) {
                return fail("invitations", "The room has answered by itself.",
                            howToStopItsAnswers(room_));
            }
            if (ical::lower(each->description).find("seats") == std::string::npos) {
                return fail(
                    "invitations", "The line \"Seats: 3\" did not arrive.",
                    "If you wrote it, the room erases texts. " + howToStopItsAnswers(room_));
            }
        }
        return pass("invitations", "both arrived whole and unanswered");
    }

    bool checkAnswers(const Entry& toAccept, const Entry& toDecline) {
        const std::string accepted = toAccept.id;  // The next read replaces the entries.
        const std::string declined = toDecline.id;
        if (!succeeds("answering", calendar_->answer(toAccept, {true})) ||
            !succeeds("answering", calendar_->answer(toDecline, {false, testReason})) ||
            !read("answering")) {
            return false;
        }
        if (find(accepted) != nullptr && find(accepted)->response == Response::Accepted &&
            (find(declined) == nullptr || find(declined)->response == Response::Declined)) {
            return pass("answering", "one is accepted and one declined in the room's calendar");
        }
        return fail("answering", "The room's calendar does not show the answers.", adviceToReport);
    }

    bool checkWhatOrganizerSaw() {
        std::optional<std::string> reply =
            ask("Wait a minute. Do your meetings show that the room accepted one and declined the "
                "other? [y/n]");
        if (!reply) return skip("organizer", "you did not say what you saw");
        if (!reply->starts_with('y')) {
            return fail("organizer", "The answers did not arrive.", adviceToReport);
        }
        pass("organizer", "the answers arrived. You can now delete both meetings");
        reply = ask(fmt::format("Can you see \"{}\" with the decline? [y/n]", testReason));
        if (!reply) return skip("reason", "you did not say what you saw");
        if (reply->starts_with('y')) return pass("reason", "it arrives with the decline");
        if (settings_.mail) {
            return pass("reason", "it does not arrive with the decline, but is mailed");
        }
        return fail("reason", "People would not learn why a room declines.",
                    "Add [mail] to the configuration. caviar then mails the reason.");
    }

    const config::Settings& settings_;
    const config::Resource& room_;
    bool isMirrored_;
    ical::Instant today_;
    std::unique_ptr<workspace::Service> service_;
    std::unique_ptr<workspace::RoomCalendar> calendar_;
    std::vector<Entry> entries_;  ///< Of the last read, without cancelled ones.
    bool failed_ = false;
};

}  // namespace

Status testRoom(const Arguments& arguments) {
    OpenSite site(arguments, OpenSite::Use::Read);
    const config::Resource& room = connectedRoom(site.config(), arguments.name);
    const bool isServed = workspace::isPolled(site.store(), room) &&
                          !workspace::healthOf(site.session().read(), room).isDisconnected;
    site.session().rest();
    return RoomTest(site.config(), room).run(isServed);
}

}  // namespace caviar::cli
