#include "bridge/connectors/mail/smtp.h"

#include <algorithm>

#include "bridge/connectors/mail/mime/compose.h"

namespace caviar::mail {
namespace {

/// libcurl reveals which command was refused only in its error text.
SmtpStage stageOf(std::string_view failure, const std::vector<std::string>& replies) {
    const auto failed = [&](std::string_view words) {
        return failure.find(words) != std::string_view::npos;
    };
    if (failed("MAIL failed")) return SmtpStage::Sender;
    if (failed("RCPT failed")) return SmtpStage::Recipient;
    const bool sentText = std::any_of(replies.begin(), replies.end(), [](const std::string& line) {
        return line.starts_with("354");
    });
    return sentText || failed("DATA failed") ? SmtpStage::Text : SmtpStage::Opening;
}

}  // namespace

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

std::optional<NotSent> Smtp::send(const store::OutgoingMail& outgoing) {
    const std::string message = compose(outgoing, from_);
    if (!curl_) curl_.emplace();
    try {
        curl_->begin(server_, bounds_);
        login_.apply(*curl_, bounds_);
        curl_->set(CURLOPT_MAIL_FROM, '<' + from_ + '>');
        curl_->set(CURLOPT_MAIL_RCPT, std::vector{'<' + outgoing.to.address + '>'});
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

NotSent Smtp::notSent(const net::Failure& failure) {
    const std::string refusal = lastRefusalIn(curl_->lines());
    const NotSent::Scope scope = scopeOf(refusal, stageOf(failure.what(), curl_->lines()));
    hangUp();
    if (scope != NotSent::Scope::Server) return {scope, refusal};
    login_.forget();
    return {scope, refusal.empty() ? failure.what() : failure.what() + (" It said: " + refusal)};
}

}  // namespace caviar::mail
