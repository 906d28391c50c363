#pragma once

// Whatever comes from outside (a mail, an event of a source or an import, a change on the upstream)
// ends in one Outcome. One that is refused or unusable cannot be made without saying who was told.

#include "bridge/site/transaction.h"

namespace caviar::service {

/// Who can be told that something failed. The first field that names anyone is used. If none does,
/// the administrators are told.
struct Audience {
    std::string sender{};  ///< An address. Set it only if the sender is verified.
    std::string host{};    ///< The address of the organizer of the event that it concerns.
    std::vector<std::string> resources{};  ///< Resource ids. Their managers are told.
};

struct Explanation {
    std::string subject;
    std::string text;
    std::string inReplyTo{};  ///< A Message-ID.
};

/// The people who know, or soon will, that something failed.
class Told {
public:
    /// Queues a mail to each person. If the site has no mail, the administrators have only the log.
    static Told byMail(Transaction& tx, const Audience& audience, const Explanation& explanation);
    /// Reports it in the next summary. Use this for input that anyone can send, so that a stranger
    /// cannot flood people with mail.
    static Told inSummary(const Transaction& tx, const Audience& audience);
    /// Sends nothing, because the audience has already been told the same thing.
    static Told earlier(const Transaction& tx, const Audience& audience);
    /// The caller has told this person: in a REPLY, in an HTTP answer or on their terminal.
    static Told directly(std::string who) { return {{std::move(who)}, false}; }
    /// Only logs it for the administrators. Use this for input that requests nothing, such as spam.
    static Told inLog();

    /// Combines these people with the others.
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
        Outdated,  ///< It is a repeat, or a later version has already arrived. Nothing was wrong.
        Refused,   ///< It was understood, but a law, a rule or a missing right forbids it.
        Unusable,  ///< It cannot be understood, or contains nothing to act on.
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
    /// An explanation for an administrator.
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

/// Identifies an input from outside, so that an administrator can find it in the log.
struct Arrival {
    enum class Route : std::uint8_t { Mail, Source, Import, Upstream, Workspace };

    Route route = Route::Mail;
    std::string sender;   ///< An address, a source's name or a user's name.
    std::string subject;  ///< A mail's subject or an event's title.
    std::string uid{};
};

/// Adds it to the log that `caviar mail log` shows.
void logOutcome(Transaction& tx, const Arrival& arrival, const Outcome& outcome);

}  // namespace caviar::service
