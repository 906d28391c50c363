#include "bridge/connectors/mail/imap.h"

#include <fmt/core.h>

#include <algorithm>

#include "bridge/base/log.h"
#include "bridge/connectors/mail/mime/reading.h"
#include "bridge/connectors/mail/receiving.h"
#include "bridge/connectors/mail/set_aside.h"
#include "bridge/scheduling/outcome.h"
#include "bridge/store/facts.h"
#include "mapping/ical/encoding.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::mail {
namespace {

/// The most UIDs in one search, because libcurl truncates an answer that is longer than its buffer.
constexpr std::int64_t uidsInSearch = 1'000;

/// The numbers that follow the last `label`, up to the next word.
std::vector<std::int64_t> numbersAfter(std::string_view label, const std::string& answer) {
    std::string text = ical::upper(answer);
    std::replace_if(
        text.begin(), text.end(),
        [](char each) { return each == ')' || each == '\r' || each == '\n'; }, ' ');
    const std::size_t found = text.rfind(label);
    std::vector<std::int64_t> numbers;
    if (found == std::string::npos) {
        throw net::Failure(fmt::format("The IMAP server gave no {}.", label));
    }
    for (const std::string_view word :
         ical::split(std::string_view(text).substr(found + label.size()), ' ')) {
        const std::optional<std::int64_t> number = ical::toInteger(word);
        if (!number || *number < 0 || *number > UINT32_MAX) break;
        numbers.push_back(*number);
    }
    return numbers;
}

std::string placeFact(const std::string& mailbox) {
    return "place in " + mailbox;
}

/// The last NO or BAD without its tag, or the BYE with which the server hung up (RFC 9051, 7.1).
std::string complaintIn(const std::vector<std::string>& lines) {
    std::string complaint;
    std::string goodbye;
    for (const std::string& line : lines) {
        const std::string text = line.substr(line.find(' ') + 1);
        const std::string status = ical::upper(text.substr(0, text.find(' ')));
        if (status == "NO" || status == "BAD") complaint = text;
        if (status == "BYE") goodbye = text;
        if (status == "OK") goodbye.clear();  // It only answered a LOGOUT.
    }
    return ical::shortened(ical::decodeLine(complaint.empty() ? goodbye : complaint), 300);
}

std::string sentenceOn(std::int64_t uid, const std::string& why,
                       const mapping::Words& say = mapping::Words::english()) {
    return say("mailbox.set_aside", std::to_string(uid), why);
}

service::Explanation explanationOf(const service::Arrival& arrival, const std::string& sentence,
                                   const mapping::Words& say) {
    return {say("mailbox.subject"),
            say("mailbox.text", sentence,
                arrival.sender.empty() ? say("mailbox.unknown") : arrival.sender, arrival.subject)};
}

}  // namespace

Mailbox::Mailbox(store::Store& store, const service::SiteConfig& config,
                 const std::stop_token& stop)
    : store_(store),
      config_(config),
      url_(config.settings().mail->imap->url),
      bounds_{std::chrono::seconds(120), largestMessage, config.settings().mail->caFile, stop},
      login_(*config.settings().mail->imap, config.settings().mail->oauth) {
    if (url_.path.ends_with('/')) url_.path.pop_back();
    if (url_.path.empty()) url_.path = "/INBOX";
    name_ = fmt::format("{} {}{}", config.settings().mail->imap->user, url_.host, url_.path);
}

std::string Mailbox::ask(net::Curl& curl, const std::string& path, const std::string& command) {
    curl.begin({url_.scheme, url_.host, url_.port, path}, bounds_);
    try {
        login_.apply(curl, bounds_);
        if (!command.empty()) curl.set(CURLOPT_CUSTOMREQUEST, command);
        return curl.perform();
    } catch (const net::Failure& failure) {
        login_.forget();
        const std::string complaint = complaintIn(curl.lines());
        if (complaint.empty() || failure.cause() != net::Failure::Cause::Other) throw;
        throw net::Failure(fmt::format("{} said {}", url_.host, complaint));
    }
}

Mailbox::Place Mailbox::endOf(net::Curl& curl) {
    const std::string answer =
        ask(curl, "/", fmt::format("STATUS \"{}\" (UIDVALIDITY UIDNEXT)", url_.path.substr(1)));
    const std::vector<std::int64_t> validity = numbersAfter("UIDVALIDITY", answer);
    const std::vector<std::int64_t> next = numbersAfter("UIDNEXT", answer);
    if (validity.empty() || next.empty()) throw net::Failure("The IMAP server gave no UIDs.");
    return {validity.front(), next.front()};
}

std::vector<std::int64_t> Mailbox::search(net::Curl& curl, std::int64_t first, std::int64_t end,
                                          std::string_view more) {
    const std::int64_t last = std::min(first + uidsInSearch, end) - 1;
    std::vector<std::int64_t> uids = numbersAfter(
        "SEARCH", ask(curl, url_.path, fmt::format("UID SEARCH UID {}:{}{}", first, last, more)));
    std::sort(uids.begin(), uids.end());
    return uids;
}

Mailbox::Place Mailbox::resume(net::Curl& curl, Place end) {
    const std::string kept = store::Facts(service::Session(store_, config_).read().database)
                                 .get(placeFact(name_))
                                 .value_or("");
    const std::vector<std::string_view> parts = ical::split(kept, ' ');
    if (parts.size() == 2 && ical::toInteger(parts[0]) == end.validity) {
        return {end.validity, ical::toInteger(parts[1]).value_or(1)};
    }
    Place place = end;
    for (std::int64_t first = 1; first < place.next; first += uidsInSearch) {
        if (const auto unread = search(curl, first, end.next, " UNSEEN"); !unread.empty()) {
            place.next = unread.front();
        }
    }
    remember(place);
    return place;
}

void Mailbox::remember(Place place) {
    service::Session(store_, config_).writeUnguarded([&](service::Transaction& tx) {
        store::Facts(tx.database)
            .set(placeFact(name_), fmt::format("{} {}", place.validity, place.next));
    });
}

bool Mailbox::has(net::Curl& curl, std::int64_t uid) {
    return !search(curl, uid, uid + 1, "").empty();
}

std::string Mailbox::fetch(net::Curl& curl, Place message, std::string_view section) {
    return ask(curl,
               fmt::format("{};UIDVALIDITY={}/;UID={}{}", url_.path, message.validity, message.next,
                           section),
               "");
}

/// Processes one message, and returns what prevented that. Throws if the fault is the server's or
/// the database's, and not this message's.
std::optional<Mailbox::Obstacle> Mailbox::take(net::Curl& curl, Place message) {
    std::string text;
    for (const bool isLastTry : {false, true}) {
        try {
            text = fetch(curl, message, "");
            break;
        } catch (const net::Failure& failure) {
            if (endOf(curl).validity != message.validity) throw;
            if (isLastTry || failure.cause() != net::Failure::Cause::Other) {
                return Obstacle{failure.what(), failure.cause()};
            }
        }
    }
    if (text.empty()) return Obstacle{url_.host + " gave it as empty."};
    Receipt receipt;
    try {
        service::Session session(store_, config_);
        receipt = receive(session, text);
    } catch (const std::exception& error) {
        return Obstacle{error.what()};
    }
    putOff_ = receipt.status == Receipt::Status::Later ? putOff_ + 1 : 0;
    if (putOff_ == 0) return {};
    if (putOff_ < 3) throw net::Failure(receipt.words);
    // If the database accepts other changes, this message is at fault.
    return Obstacle{receipt.words};
}

/// The administrators get one mail while any message is set aside, and the rest in the summary. So
/// neither a failing server nor a stranger with large messages floods them.
void Mailbox::setAside(net::Curl& curl, Place message, const Obstacle& obstacle) {
    service::Arrival arrival{.sender = "", .subject = "(unknown)"};
    try {
        const bool hangs = obstacle.cause == net::Failure::Cause::TimedOut;
        if (const auto head = read(hangs ? "" : fetch(curl, message, "/;SECTION=HEADER"), "")) {
            arrival = {.sender = head->from, .subject = head->subject};
        }
    } catch (const net::Failure& failure) {
        if (failure.cause() == net::Failure::Cause::Stopped) throw;
    }
    const std::string sentence = sentenceOn(message.next, obstacle.why);
    service::Session(store_, config_).write([&](service::Transaction& tx) {
        SetAside list(store::Facts(tx.database), name_, message.validity);
        const bool isNews =
            list.messages().empty() && obstacle.cause != net::Failure::Cause::TooLarge;
        list.add(message.next, obstacle.why);
        using service::Told;
        const mapping::Words& say = tx.config.words();
        const std::string reason = sentenceOn(message.next, obstacle.why, say);
        logOutcome(tx, arrival,
                   service::Outcome::unusable(
                       reason, isNews ? Told::byMail(tx, {}, explanationOf(arrival, reason, say))
                                      : Told::inSummary(tx, {})));
    });
    log::warn(mapping::printable(sentence));
}

std::map<std::int64_t, std::string> Mailbox::setAsideUnder(std::int64_t validity) {
    return SetAside(store::Facts(service::Session(store_, config_).read().database), name_,
                    validity)
        .messages();
}

/// Retries with delays that double, up to an hour. A slow attempt makes the delay longer.
void Mailbox::retry(net::Curl& curl, Place message) {
    Retry& next = retries_[message.next];
    const Clock::time_point began = Clock::now();
    if (began < next.due) return;
    if (has(curl, message.next) && take(curl, message)) {
        next.wait = std::min<Clock::duration>(std::max(2 * next.wait, 10 * (Clock::now() - began)),
                                              std::chrono::hours(1));
        next.due = Clock::now() + next.wait;
        return;
    }
    retries_.erase(message.next);
    service::Session(store_, config_).writeUnguarded([&](service::Transaction& tx) {
        SetAside(store::Facts(tx.database), name_, message.validity).remove(message.next);
    });
}

void Mailbox::poll() {
    net::Curl curl;
    const Place end = endOf(curl);
    const std::map<std::int64_t, std::string> earlier = setAsideUnder(end.validity);
    for (std::int64_t first = resume(curl, end).next; first < end.next; first += uidsInSearch) {
        for (const std::int64_t uid : search(curl, first, end.next, "")) {
            if (const std::optional<Obstacle> obstacle = take(curl, {end.validity, uid})) {
                setAside(curl, {end.validity, uid}, *obstacle);
            }
            remember({end.validity, uid + 1});
        }
        remember({end.validity, std::min(first + uidsInSearch, end.next)});
    }
    for (const auto& [uid, why] : earlier) retry(curl, {end.validity, uid});
}

std::vector<std::string> Mailbox::probe() {
    net::Curl curl;
    const Place end = endOf(curl);
    if (end.next > 1) has(curl, end.next - 1);  // A server may answer STATUS but refuse this.
    std::vector<std::string> sentences;
    for (const auto& [uid, why] : setAsideUnder(end.validity)) {
        if (has(curl, uid)) sentences.push_back(sentenceOn(uid, why));
    }
    return sentences;
}

}  // namespace caviar::mail
