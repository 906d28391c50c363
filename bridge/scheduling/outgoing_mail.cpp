#include "bridge/scheduling/outgoing_mail.h"

#include <fmt/core.h>

#include "bridge/site/directory.h"
#include "mapping/ical/text.h"
#include "mapping/scheduling/marks.h"

namespace caviar::service {

bool isMailable(const std::string& address) {
    return config::isValidAddress(address) && !address.ends_with(".invalid");
}

store::Letter::Id queue(Work& work, store::Letter letter) {
    if (!work.setup.settings().mail || !isMailable(letter.to.address)) {
        return store::Letter::Id::None;
    }
    if (letter.from.name.empty()) letter.from.name = work.setup.settings().site.name;
    return work.letters.add(letter, mapping::tickOf(work.now));
}

void mailNotice(Work& work, const std::string& to, std::string subject, std::string text,
                std::string inReplyTo) {
    queue(work, {.to = {to},
                 .subject = std::move(subject),
                 .text = std::move(text),
                 .inReplyTo = std::move(inReplyTo)});
}

void mailReply(Work& work, const mapping::Reply& reply, const std::string& title,
               const std::string& inReplyTo) {
    const std::optional<config::Mail>& mail = work.setup.settings().mail;
    if (!mail) return;
    if (reply.itip.empty()) {
        return mailNotice(work, reply.to, "Not cancelled: " + title, reply.words, inReplyTo);
    }
    const char* answer = reply.tentative ? "Tentative" : "Accepted";
    const config::Resource* resource =
        work.setup.resource(recogniseEvenFormer(work, reply.from).id);
    queue(work, {.to = {reply.to},
                 .from = {mail->repliesFrom == config::RepliesFrom::Resource ? reply.from : "",
                          resource != nullptr ? resource->name : ""},
                 .subject = fmt::format("{}: {}", reply.accepted ? answer : "Declined", title),
                 .text = reply.words,
                 .calendar = reply.itip,
                 .inReplyTo = inReplyTo});
}

std::string titleOf(const ical::Component& calendar) {
    ical::Component titled{
        "VCALENDAR",
        {},
        {{"VEVENT", {ical::Property::ofText("SUMMARY", mainEntryOf(calendar).text("SUMMARY"))}}}};
    mapping::hideMarks(titled);
    const std::string title(ical::trim(titled.children.front().text("SUMMARY")));
    return title.empty() ? "(no title)" : ical::shortened(title, 200);
}

}  // namespace caviar::service
