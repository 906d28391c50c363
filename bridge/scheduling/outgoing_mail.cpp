#include "bridge/scheduling/outgoing_mail.h"

#include "bridge/site/people/directory.h"
#include "mapping/ical/text.h"
#include "mapping/scheduling/marks.h"

namespace caviar::service {

bool isMailable(const std::string& address) {
    return config::isValidAddress(address) && !address.ends_with(".invalid");
}

store::OutgoingMail::Id queue(Transaction& tx, store::OutgoingMail outgoing) {
    if (!tx.config.settings().mail || !isMailable(outgoing.to.address)) {
        return store::OutgoingMail::Id::None;
    }
    if (outgoing.from.name.empty()) outgoing.from.name = tx.config.settings().site.name;
    return store::MailQueue(tx.database).add(outgoing, mapping::tickOf(tx.now));
}

void mailNotice(Transaction& tx, const std::string& to, std::string subject, std::string text,
                std::string inReplyTo) {
    queue(tx, {.to = {to},
               .subject = std::move(subject),
               .text = std::move(text),
               .inReplyTo = std::move(inReplyTo)});
}

void mailReply(Transaction& tx, const mapping::Reply& reply, const std::string& title,
               const std::string& inReplyTo) {
    const std::optional<config::Mail>& mail = tx.config.settings().mail;
    if (!mail) return;
    if (reply.itip.empty()) {
        return mailNotice(tx, reply.to, tx.config.words()("reply.not_cancelled", title),
                          reply.words, inReplyTo);
    }
    const char* answer = reply.tentative ? "reply.tentative" : "reply.accepted";
    const config::Resource* resource = tx.config.resource(recogniseEvenFormer(tx, reply.from).id);
    queue(tx, {.to = {reply.to},
               .from = {mail->repliesFrom == config::RepliesFrom::Resource ? reply.from : "",
                        resource != nullptr ? resource->name : ""},
               .subject = tx.config.words()(reply.accepted ? answer : "reply.declined", title),
               .text = reply.words,
               .calendar = reply.itip,
               .inReplyTo = inReplyTo});
}

std::string titleOf(const Transaction& tx, const ical::Component& calendar) {
    ical::Component titled{
        "VCALENDAR",
        {},
        {{"VEVENT", {ical::Property::ofText("SUMMARY", mainEntryOf(calendar).text("SUMMARY"))}}}};
    mapping::hideMarks(titled);
    const std::string title(ical::trim(titled.children.front().text("SUMMARY")));
    return title.empty() ? tx.config.words()("mail.no_title") : ical::shortened(title, 200);
}

}  // namespace caviar::service
