#pragma once

#include "bridge/store/database.h"

namespace caviar::store {

struct Mailbox {
    std::string address;
    std::string name{};
};

/// A message that waits to be sent. Its texts are as people wrote them; mail::compose encodes them.
struct OutgoingMail {
    enum class Id : std::int64_t { None = 0 };

    Mailbox to;
    Mailbox from{};  ///< Without an address, the site's is used.
    std::string replyTo{};
    std::string subject{};
    std::string text{};
    std::string calendar{};  ///< An iTIP message, or empty.
    std::string inReplyTo{};
    std::int64_t expires = 0;  ///< When it is no longer worth sending; 0 for never.

    Id id = Id::None;
    std::string token{};  ///< For its Message-ID, so that a receiver can tell a repeat.
    std::int64_t queued = 0;
    std::int64_t attempts = 0;
    std::int64_t due = 0;
    bool failed = false;  ///< The mail server has refused it for good.
    std::string error{};
};

/// The queue of outgoing mail.
class MailQueue {
public:
    explicit MailQueue(Database& database) : database_(database) {}

    /// Ids for mails that are about to be added, in order. Each saves a round trip to PostgreSQL.
    /// SQLite gives none.
    std::vector<OutgoingMail::Id> reserveIds(std::size_t count);
    /// The mail's id is None, or one that was reserved.
    OutgoingMail::Id add(const OutgoingMail& outgoing, std::int64_t now);
    std::vector<OutgoingMail> all() const;
    std::int64_t count(bool failed) const;
    /// The oldest mails that are due. A mail never overtakes an earlier one to the same recipient.
    std::vector<OutgoingMail> due(std::int64_t now, std::size_t most) const;

    void remove(OutgoingMail::Id id);
    void fail(OutgoingMail::Id id, std::string_view error);
    /// Delays a mail, or without an id all that are due. Each delay is twice the last, up to ten
    /// minutes.
    void postpone(std::optional<OutgoingMail::Id> id, std::string_view error, std::int64_t now);
    /// Makes all waiting mail due at once. With `failedToo`, also mail that was refused.
    void hasten(bool failedToo);
    void dropFailed();

private:
    Database& database_;
};

}  // namespace caviar::store
