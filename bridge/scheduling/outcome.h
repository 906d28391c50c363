#pragma once

// Whatever comes from outside (a mail, an event of a source or an import, a change on the upstream)
// ends in one Outcome. One that is refused or unusable cannot be made without saying who was told.

#include "bridge/site/transaction.h"

namespace caviar::service {

/// Who can be told that something failed. The first of these that has anyone in it is told, and if
/// none has, the administrators.
struct Audience {
    std::string sender{};  ///< An address. Only if it is certain that they sent it.
    std::string host{};    ///< The address of the organizer of the event that it concerns.
    std::vector<std::string> resources{};  ///< Ids. It is their managers who are told.
};

struct Explanation {
    std::string subject;
    std::string text;
    std::string inReplyTo{};  ///< A Message-ID.
};

/// The people who know, or soon will, that something failed.
class Told {
public:
    /// Queues a mail to each. On a site without mail, the administrators have only the log.
    static Told byMail(Transaction& tx, const Audience& audience, const Explanation& explanation);
    /// They get it in the next summary. This is for what anyone can send, so that a stranger
    /// cannot flood them.
    static Told inSummary(const Transaction& tx, const Audience& audience);
    /// They were told the same before, and are not to be bothered again.
    static Told earlier(const Transaction& tx, const Audience& audience);
    /// The caller has told this person: in a REPLY, in an HTTP answer or on their terminal.
    static Told directly(std::string who) { return {{std::move(who)}, false}; }
    /// Only the administrators' log has it. This is for what asks for nothing, such as junk mail.
    static Told inLog();

    /// These people and those.
    Told with(const Told& others) const;

    const std::vector<std::string>& people() const { return people_; }
    bool awaitsSummary() const { return awaitsSummary_; }

private:
    Told(std::vector<std::string> people, bool awaitsSummary)
        : people_(std::move(people)), awaitsSummary_(awaitsSummary) {}

    std::vector<std::string> people_;
    bool awaitsSummary_;
};

class [[nodiscard]] Outcome {
public:
    enum class Kind : std::uint8_t {
        Applied,
        Outdated,  ///< It is a repeat, or something later has come. Nothing was wrong.
        Refused,   ///< It was understood, and a law, a rule or a right is against it.
        Unusable,  ///< It cannot be understood, or is nothing that can be acted on.
    };

    static Outcome applied(std::string what) { return {Kind::Applied, std::move(what), {}}; }
    static Outcome outdated(std::string why) { return {Kind::Outdated, std::move(why), {}}; }
    static Outcome refused(std::string why, Told told) {
        return {Kind::Refused, std::move(why), std::move(told)};
    }
    static Outcome unusable(std::string why, Told told) {
        return {Kind::Unusable, std::move(why), std::move(told)};
    }

    Kind kind() const { return kind_; }
    /// For an administrator.
    const std::string& reason() const { return reason_; }
    /// Empty unless it was refused or unusable.
    const std::optional<Told>& told() const { return told_; }

private:
    Outcome(Kind kind, std::string reason, std::optional<Told> told)
        : kind_(kind), reason_(std::move(reason)), told_(std::move(told)) {}

    Kind kind_;
    std::string reason_;
    std::optional<Told> told_;
};

std::string_view nameOf(Outcome::Kind kind);

/// What came from outside, as an administrator would look for it.
struct Arrival {
    enum class Route : std::uint8_t { Mail, Source, Import, Upstream };

    Route route = Route::Mail;
    std::string sender;   ///< An address, a source's name or a user's name.
    std::string subject;  ///< Of a mail, or an event's title.
    std::string uid{};
};

/// Adds it to the log that `caviar mail log` shows.
void logOutcome(Transaction& tx, const Arrival& arrival, const Outcome& outcome);

}  // namespace caviar::service
