#include "bridge/connectors/mail/intake/telling.h"

#include <fmt/core.h>

#include "bridge/site/people/directory.h"
#include "bridge/store/done_tasks.h"

namespace caviar::service {

bool isFirstTime(Transaction& tx, const Incoming& mail, std::string_view what) {
    return store::DoneTasks(tx.database)
        .markDone(fmt::format("{} {}", what, mail.fingerprint),
                  mapping::tickOf(tx.now + ical::Days(14)));
}

Audience audienceOf(const Transaction& tx, const Incoming& mail) {
    Audience audience;
    for (const std::string& address : mail.recipients) {
        const mapping::Party party = recogniseEvenFormer(tx, address);
        if (party.isResource()) audience.resources.push_back(party.id);
    }
    return audience;
}

Told tellSender(Transaction& tx, const Incoming& mail, Explanation explanation) {
    const Audience audience{.sender = mail.from};
    if (!isFirstTime(tx, mail, "advice")) return Told::earlier(tx, audience);
    explanation.inReplyTo = mail.id;
    return Told::byMail(tx, audience, explanation);
}

Told explainToSender(Transaction& tx, const Incoming& mail, std::string_view why) {
    return tellSender(tx, mail,
                      {tx.config.words()("news.lost", mail.subject),
                       tx.config.words()("advice.nothing_done", why)});
}

Told tellHost(Transaction& tx, const Incoming& mail, const std::string& host,
              const Explanation& explanation) {
    const Audience audience{.host = host};
    return isFirstTime(tx, mail, "host " + host) ? Told::byMail(tx, audience, explanation)
                                                 : Told::earlier(tx, audience);
}

}  // namespace caviar::service
