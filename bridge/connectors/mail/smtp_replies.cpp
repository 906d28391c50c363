#include "bridge/connectors/mail/smtp_replies.h"

#include <algorithm>
#include <initializer_list>
#include <string_view>

#include "mapping/ical/encoding.h"
#include "mapping/ical/text.h"

namespace caviar::mail {
namespace {

/// The enhanced status code (RFC 3463) after a line's number. Empty if there is none.
std::string enhancedCodeOf(std::string_view line) {
    line.remove_prefix(std::min<std::size_t>(4, line.size()));
    const std::string_view code = line.substr(0, line.find_first_not_of("0123456789."));
    return std::string(std::count(code.begin(), code.end(), '.') == 2 ? code : "");
}

class SmtpRefusal {
public:
    /// Addresses and links are left out, so that relay@guest.example does not match "relay".
    explicit SmtpRefusal(const std::string& text)
        : number_(text.substr(0, 3)), code_(enhancedCodeOf(text)) {
        for (const std::string_view word : ical::split(text, ' ')) {
            if (word.find_first_of("@/") == std::string_view::npos) {
                words_ += ical::lower(word) + ' ';
            }
        }
    }

    bool isTemporary() const { return number_.starts_with('4'); }

    /// A closing server, a login (RFC 4954, 6), Gmail's daily limit, and Microsoft 365's limits.
    bool stopsAllMail() const {
        return number_ == "421" || number_.starts_with("53") || hasCode({"5.4.5", "5.1.90"}) ||
               says({"quotaexceededexception", "outboundspam", "bad outbound sender"});
    }

    bool blamesSender() const {
        return hasCode({"5.1.7", "5.1.8", "5.2.252", "5.7.60"}) ||
               says({"sender", "sendas", "send as"});
    }

    /// 5.1.10 is Exchange's unknown recipient. 5.2.2 after the text may be the site's own mailbox.
    bool namesRecipient(SmtpStage stage) const {
        return hasCode({"5.1.1", "5.1.2", "5.1.3", "5.1.4", "5.1.6", "5.1.10", "5.6.7"}) ||
               says({"invalidrecipient"}) ||
               (stage == SmtpStage::Recipient && hasCode({"5.2.1", "5.2.2"}));
    }

    bool isAboutSize() const {
        return hasCode({"5.3.4", "5.2.3"}) || (number_ == "552" && says({"size", "too large"}));
    }

    bool blamesAccount() const {
        return says({"relay", "authent", "authoriz", "authoris", "login", "logged in", "quota",
                     "limit", "client host", "helo", "your ip", "sending", "tenant", "abuse", "tls",
                     "blacklist", "blocklist", "blocked using"});
    }

    /// A code of 5.7 is a policy, which may as well be about the site. So is Postfix's "Recipient
    /// address rejected: Access denied" for a client that has not logged in.
    bool refusesRecipient() const {
        return (number_ == "501" || number_.starts_with("55")) &&
               (code_.empty() || hasCode({"5.0.0", "5.1.0", "5.2.0", "5.4.1", "5.4.4", "5.5.0"}));
    }

    bool refusesText() const {
        return code_.starts_with("5.6.") || says({"content", "spam", "virus", "attachment"});
    }

private:
    bool hasCode(std::initializer_list<std::string_view> codes) const {
        return std::find(codes.begin(), codes.end(), code_) != codes.end();
    }

    bool says(std::initializer_list<std::string_view> phrases) const {
        return std::any_of(phrases.begin(), phrases.end(), [&](std::string_view each) {
            return words_.find(each) != std::string::npos;
        });
    }

    std::string number_;
    std::string code_;
    std::string words_;
};

}  // namespace

std::string lastRefusalIn(const std::vector<std::string>& lines) {
    std::string refusal;
    bool continued = false;
    for (const std::string& line : lines) {
        if (line.size() < 3 || (!line.starts_with('4') && !line.starts_with('5'))) continue;
        const std::string rest(
            ical::trim(line.substr(std::min(4 + enhancedCodeOf(line).size(), line.size()))));
        refusal = continued ? refusal.append(" ").append(rest) : line;
        continued = line.size() > 3 && line[3] == '-';
    }
    if (refusal.size() > 3) refusal[3] = ' ';
    return ical::shortened(ical::decodeLine(refusal), 500);
}

NotSent::Scope scopeOf(const std::string& refusal, SmtpStage stage) {
    using Scope = NotSent::Scope;
    const SmtpRefusal reply(refusal);
    if (refusal.empty() || stage == SmtpStage::Opening || reply.stopsAllMail()) {
        return Scope::Server;
    }
    if (!reply.isTemporary() && reply.isAboutSize()) return Scope::ForGood;  // RFC 1870, 6.1
    if (stage == SmtpStage::Sender) return Scope::Server;
    if (reply.blamesSender()) return Scope::Account;
    if (!reply.isTemporary() && reply.namesRecipient(stage)) return Scope::ForGood;
    if (reply.blamesAccount()) return Scope::Account;
    const bool isAboutThisMail =
        stage == SmtpStage::Recipient ? reply.refusesRecipient() : reply.refusesText();
    return isAboutThisMail && !reply.isTemporary() ? Scope::ForGood : Scope::ForNow;
}

}  // namespace caviar::mail
