#include "bridge/mail/smtp.h"

#include <algorithm>

#include "bridge/mail/compose.h"
#include "mapping/ical/encoding.h"
#include "mapping/ical/text.h"

namespace caviar::mail {

Smtp::Smtp(const config::Mail& settings, net::Bounds bounds)
    : server_(settings.smtp.url),
      from_(settings.from),
      bounds_(std::move(bounds)),
      login_(settings.smtp, settings.oauth) {
    bounds_.caFile = settings.caFile;
    if (server_.path.size() <= 1) {
        server_.path = '/' + from_.substr(from_.rfind('@') + 1);  // The name in EHLO.
    }
}

std::optional<NotSent> Smtp::send(const store::Letter& letter) {
    const std::string message = compose(letter, from_);
    if (!curl_) curl_.emplace();
    try {
        curl_->begin(server_, bounds_);
        login_.apply(*curl_, bounds_);
        curl_->set(CURLOPT_MAIL_FROM, '<' + from_ + '>');
        curl_->set(CURLOPT_MAIL_RCPT, std::vector{'<' + letter.to.address + '>'});
        curl_->upload(message);
        curl_->perform();
        return {};
    } catch (const net::Failure& failure) {
        return notSent(failure);
    }
}

void Smtp::probe() {
    net::Curl curl;
    curl.begin(server_, bounds_);
    login_.apply(curl, bounds_);
    curl.set(CURLOPT_CUSTOMREQUEST, std::string("NOOP"));
    curl.perform();
}

/// Only a refusal of the recipient or of the text is about the letter. A login that is wanted or
/// wrong is the site's affair, wherever in the dialogue the server says so (RFC 4954, 6).
NotSent Smtp::notSent(const net::Failure& failure) {
    const std::vector<std::string> replies = curl_->lines();
    hangUp();
    const auto isError = [](const std::string& line) {
        return line.starts_with('4') || line.starts_with('5');
    };
    const auto error = std::find_if(replies.rbegin(), replies.rend(), isError);
    const std::string reply =
        error == replies.rend() ? "" : ical::shortened(ical::decodeLine(*error), 500);
    const bool sentText = std::any_of(replies.begin(), replies.end(), [](const std::string& line) {
        return line.starts_with("354");
    });
    const bool aboutLetter =
        sentText || std::string_view(failure.what()).find("RCPT") != std::string_view::npos;
    if (aboutLetter && !reply.empty() && !reply.starts_with("421") && !reply.starts_with("53")) {
        return {reply.starts_with('5') ? NotSent::Scope::ForGood : NotSent::Scope::Letter, reply};
    }
    login_.forget();
    return {NotSent::Scope::Server,
            reply.empty() ? failure.what() : failure.what() + (" It said: " + reply)};
}

}  // namespace caviar::mail
