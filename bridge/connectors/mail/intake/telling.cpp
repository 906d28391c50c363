#include "bridge/connectors/mail/intake/telling.h"

#include <fmt/core.h>

#include "bridge/site/directory.h"

namespace caviar::service {

bool isFirstTime(Work& work, const Incoming& mail, std::string_view what) {
    return work.chores.markDone(fmt::format("{} {}", what, mail.fingerprint),
                                mapping::tickOf(work.now + ical::Days(14)));
}

Audience audienceOf(const Work& work, const Incoming& mail) {
    Audience audience;
    for (const std::string& address : mail.recipients) {
        const mapping::Party party = recogniseEvenFormer(work, address);
        if (party.isResource()) audience.resources.push_back(party.id);
    }
    return audience;
}

Told tellSender(Work& work, const Incoming& mail, Explanation explanation) {
    const Audience audience{.sender = mail.from};
    if (!isFirstTime(work, mail, "advice")) return Told::earlier(work, audience);
    explanation.inReplyTo = mail.id;
    return Told::byMail(work, audience, explanation);
}

Told explainToSender(Work& work, const Incoming& mail, std::string_view why) {
    return tellSender(
        work, mail,
        {"Not booked: " + mail.subject, fmt::format("Nothing was booked or changed. {}", why)});
}

Told tellHost(Work& work, const Incoming& mail, const std::string& host,
              const Explanation& explanation) {
    const Audience audience{.host = host};
    return isFirstTime(work, mail, "host " + host) ? Told::byMail(work, audience, explanation)
                                                   : Told::earlier(work, audience);
}

}  // namespace caviar::service
