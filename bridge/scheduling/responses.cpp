#include "bridge/scheduling/responses.h"

#include "bridge/scheduling/invitations.h"
#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/site/events/booking_store.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/site/people/directory.h"
#include "mapping/booking/orders.h"
#include "mapping/ical/bundle.h"
#include "mapping/ical/line_memo.h"
#include "mapping/model/entry.h"
#include "mapping/scheduling/itip.h"
#include "mapping/scheduling/marks.h"

namespace caviar::service {
namespace {

using mapping::Party;
namespace status = mapping::status;

constexpr std::size_t reasonsInMark = 2;

class ResponseWriter {
public:
    ResponseWriter(const store::Booking& booking, const Delivery& delivery, News news,
                   const mapping::Words& say)
        : booking_(booking), delivery_(delivery), news_(news), say_(say) {}

    void write(ical::Component& entry) {
        const std::string uid = ical::uidOf(entry);
        std::vector<Party> refused;
        for (ical::Property& line : entry.properties) {
            if (line.name() != "ATTENDEE") continue;
            const Party* party =
                parties_.get(line, [&] { return booking_.roster.find(mapping::addressOf(line)); });
            if (party == nullptr) continue;
            const std::string code = party->refusalOf(entry);
            const bool noted = std::any_of(refused.begin(), refused.end(), [&](const Party& each) {
                return each.address == party->address;
            });
            if ((!code.empty() || party->isCut) && !noted) {
                refused.push_back({party->address, party->role, party->id, party->name, 0,
                                   code.empty() ? "cut" : code});
            }
            const auto respond = [&] { return withResponse(*party, code, uid, line); };
            line = party->skipped.empty() ? responses_.get(line, respond) : respond();
        }
        if (!refused.empty() && !mapping::isCancelled(entry)) {
            mapping::mark(entry, reasonsOf(refused), say_);
        }
    }

    std::set<std::string> forced() { return std::move(forced_); }

private:
    ical::Property withResponse(const Party& party, const std::string& code, const std::string& uid,
                                ical::Property line) {
        code.empty() ? line.removeParameter(mapping::refusedName)
                     : line.setParameter(mapping::refusedName, code);
        if (party.isResource()) {
            answerForResource(party, code.empty(), line);
        } else {
            reportOnPerson(party, uid, line);
        }
        return line;
    }

    /// Overwrites whatever the client wrote, regardless of SCHEDULE-AGENT.
    static void answerForResource(const Party& resource, bool holds, ical::Property& line) {
        const char* answer = resource.pending ? "TENTATIVE" : "ACCEPTED";
        line.setParameter("PARTSTAT", holds ? answer : "DECLINED");
        line.setParameter("SCHEDULE-STATUS", status::answered);
        line.removeParameter("RSVP");
    }

    void reportOnPerson(const Party& person, const std::string& uid, ical::Property& line) {
        if (!person.refused.empty()) return line.setParameter("SCHEDULE-STATUS", status::rejected);
        if (news_ == News::Quiet) return;
        if (booking_.sender.empty() || person.address == booking_.sender ||
            !mapping::isScheduledByServer(line)) {
            return line.removeParameter("SCHEDULE-STATUS");
        }
        if (line.has("SCHEDULE-FORCE-SEND", "REQUEST")) forced_.insert(person.address);
        line.removeParameter("SCHEDULE-FORCE-SEND");
        if (isReachedByMail(person)) return reportUnsent(person, line);
        if (!delivery_.reaches(person, uid, booking_.sender)) {
            return line.setParameter("SCHEDULE-STATUS", status::rejected);
        }
        if (!line.has("SCHEDULE-STATUS", status::answered)) {
            line.setParameter("SCHEDULE-STATUS", status::delivered);
        }
    }

    /// `Invitations` overwrites this status later if it does mail the person.
    static void reportUnsent(const Party& person, ical::Property& line) {
        if (line.has("SCHEDULE-STATUS", status::answered) &&
            mapping::partstatOf(line) != "NEEDS-ACTION") {
            return;
        }
        line.setParameter("SCHEDULE-STATUS", person.role == mapping::Role::Visitor
                                                 ? status::noWayToDeliver
                                                 : status::unknownUser);
    }

    std::string reasonsOf(const std::vector<Party>& refused) const {
        std::string reasons;
        for (std::size_t place = 0; place < std::min(refused.size(), reasonsInMark); ++place) {
            reasons.append(place > 0 ? "; " : "")
                .append(mapping::briefReason(refused[place], say_));
        }
        return refused.size() > reasonsInMark
                   ? say_("list.and_more", reasons, std::to_string(refused.size() - reasonsInMark))
                   : reasons;
    }

    const store::Booking& booking_;
    const Delivery& delivery_;
    News news_;
    const mapping::Words& say_;
    std::set<std::string> forced_;
    ical::LineMemo<const Party*> parties_;
    ical::LineMemo<ical::Property> responses_;  ///< Those that are the same on every date.
};

void sendResponse(Transaction& tx, const Party& owner, const Party& party, ical::Component reply,
                  bool byMail) {
    if (reply.entries().empty()) return;
    for (ical::Component* entry : reply.entries()) {
        if (entry->find("ORGANIZER") == nullptr) {
            entry->set(mapping::personProperty("ORGANIZER", owner.address, owner.name));
        }
    }
    if (!byMail) return putInInbox(tx, owner, reply);
    const std::string words = mainEntryOf(reply).text("COMMENT");
    if (!party.isResource()) {
        return mailNotice(tx, owner.address, tx.config.words()("news.lost", titleOf(tx, reply)),
                          words);
    }
    const std::string itip = ical::withZones(ical::alone(mainEntryOf(reply), reply));
    mailReply(tx,
              {party.address, owner.address, party.refused.empty(), party.refused, words, itip,
               party.refused.empty() && party.pending},
              titleOf(tx, reply), "");
}

}  // namespace

std::set<std::string> writeResponses(ical::Component& calendar, const store::Booking& booking,
                                     const Delivery& delivery, News news,
                                     const mapping::Words& say) {
    ResponseWriter writer(booking, delivery, news, say);
    for (ical::Component* entry : calendar.entries()) writer.write(*entry);
    return writer.forced();
}

void postReplies(Transaction& tx, const Revision& revision, const ical::Object& event,
                 const store::Booking& before, const store::Booking& after, bool rescheduled) {
    const std::map<std::string, Error>& reasons = revision.declined;
    const Party owner = recognise(tx, after.roster.owner());
    const bool elsewhere = revision.calendar.isExternal();
    if (!elsewhere && (owner.role != mapping::Role::Colleague || owner.id.empty())) return;
    for (const Party& party : after.roster.parties()) {
        const Party* earlier = before.roster.find(party.address);
        const auto reason = reasons.find(party.address);
        const bool declined = reason != reasons.end();
        const bool invited =
            after.roster.host().empty();  // Otherwise the save itself is the answer.
        const std::string order = orderWords(party, event, after.roster, after.claims, tx.config);
        const bool plain = !party.pending && party.remark.empty() && order.empty();
        const bool accepted = invited && !(elsewhere && plain) && party.isResource() &&
                              party.refused.empty() && !mapping::isCancelled(event.mainEntry());
        const bool isNews =
            rescheduled || earlier == nullptr || earlier->refused != party.refused ||
            earlier->pending != party.pending || earlier->skipped != party.skipped || party.isCut ||
            (revision.asksAgain() && isNewOrder(party, before.claims, after.claims));
        if (!(declined || accepted) || !isNews) continue;
        const std::string words = answerWords(party, declined ? reason->second.message : "",
                                              isClaimed(before.claims, party), tx.config.words()) +
                                  order;
        sendResponse(tx, owner, party,
                     mapping::replyOf(event.calendar(), party.address, words, tx.now), elsewhere);
    }
}

}  // namespace caviar::service
