#include "bridge/mail/imap.h"

#include <fmt/core.h>

#include "bridge/log.h"
#include "bridge/mail/reading.h"
#include "bridge/mail/receiving.h"
#include "mapping/ical/text.h"

namespace caviar::mail {
namespace {

/// libcurl cuts an answer that is longer than its buffer, so a search covers so many UIDs at most.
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

}  // namespace

Mailbox::Mailbox(store::Store& store, const service::Setup& setup, const std::stop_token& stop)
    : store_(store),
      setup_(setup),
      url_(setup.settings().mail->imap->url),
      bounds_{std::chrono::seconds(120), largestMessage, setup.settings().mail->caFile, stop},
      login_(*setup.settings().mail->imap, setup.settings().mail->oauth) {
    if (url_.path.ends_with('/')) url_.path.pop_back();
    if (url_.path.empty()) url_.path = "/INBOX";
    fact_ =
        fmt::format("place in {} {}{}", setup.settings().mail->imap->user, url_.host, url_.path);
}

std::string Mailbox::ask(net::Curl& curl, const std::string& path, const std::string& command) {
    curl.begin({url_.scheme, url_.host, url_.port, path}, bounds_);
    try {
        login_.apply(curl, bounds_);
        if (!command.empty()) curl.set(CURLOPT_CUSTOMREQUEST, command);
        return curl.perform();
    } catch (const net::Failure& failure) {
        login_.forget();
        const std::string last = curl.lines().empty() ? "" : curl.lines().back();
        if (last.find(" NO ") == std::string::npos) throw;
        throw net::Failure(
            fmt::format("{} said{}", url_.host, ical::shortened(last.substr(last.find(' ')), 300)));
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
    const std::string kept = service::Session(store_, setup_).read().facts.get(fact_).value_or("");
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
    service::Session(store_, setup_).writeUnguarded([&](service::Work& work) {
        work.facts.set(fact_, fmt::format("{} {}", place.validity, place.next));
    });
}

/// One message that cannot be taken must not hold up all that follow.
void Mailbox::take(net::Curl& curl, Place message) {
    std::string text;
    try {
        text =
            ask(curl,
                fmt::format("{};UIDVALIDITY={}/;UID={}", url_.path, message.validity, message.next),
                "");
    } catch (const net::Failure& failure) {
        if (failure.cause() != net::Failure::Cause::TooLarge) throw;
        return log::warn(fmt::format("Message {} of the mailbox is too large, and was passed over.",
                                     message.next));
    }
    Receipt receipt;
    try {
        service::Session session(store_, setup_);
        receipt = receive(session, text);
    } catch (const std::exception& error) {
        log::error(fmt::format("Message {} of the mailbox was passed over: {}", message.next,
                               error.what()));
    }
    if (receipt.status == Receipt::Status::Later) throw net::Failure(receipt.words);
}

void Mailbox::poll() {
    net::Curl curl;
    const Place end = endOf(curl);
    for (std::int64_t first = resume(curl, end).next; first < end.next; first += uidsInSearch) {
        for (const std::int64_t uid : search(curl, first, end.next, "")) {
            take(curl, {end.validity, uid});
            remember({end.validity, uid + 1});
        }
        remember({end.validity, std::min(first + uidsInSearch, end.next)});
    }
}

void Mailbox::probe() {
    net::Curl curl;
    endOf(curl);
}

}  // namespace caviar::mail
