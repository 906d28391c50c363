#include "bridge/connectors/workspace/microsoft365/microsoft365.h"

#include "bridge/connectors/workspace/microsoft365/reader.h"
#include "bridge/connectors/workspace/microsoft365/tokens.h"

namespace caviar::workspace {
namespace {

using graph::eventPath;

Json graphTime(ical::Instant time) {
    return Json::object({{"dateTime", isoTime(time)}, {"timeZone", "UTC"}});
}

/// Graph takes an answer with 202. A 200 is a proxy's own page, and the answer has not arrived.
std::optional<Fault> faultOfAnswer(const Result<Reply>& result) {
    const auto* reply = std::get_if<Reply>(&result);
    return reply != nullptr && reply->status == 200 ? faultOf(*reply) : faultOf(result);
}

class GraphCalendar final : public RoomCalendar {
public:
    GraphCalendar(const service::SiteConfig& config, TokenSource& tokens,
                  const config::Resource& room, std::stop_token stop)
        : mailbox_(config.settings().microsoft365.value().graphUrl, tokens, room.email,
                   std::move(stop)),
          reader_(mailbox_, config.zone()) {}

    Result<Entries> read(const Query& query) override { return reader_.read(query); }

    std::optional<Fault> answer(const Entry& entry, const Answer& answer) override {
        const std::string id =
            answer.date ? reader_.occurrenceId(entry.id, *answer.date) : entry.id;
        if (id.empty()) return Fault{Fault::Kind::NotFound, "The series has no such date."};
        reader_.forget(entry.id);
        const std::string path = eventPath(id) + (answer.accepts ? "/accept" : "/decline");
        if (entry.wantsResponse && !answer.isQuiet) {
            std::optional<Fault> fault = faultOfAnswer(mailbox_.call(
                "POST", path, Json::object({{"comment", answer.comment}, {"sendResponse", true}})));
            // The organizer may want no answer although the event does not say so.
            if (!fault || fault->kind != Fault::Kind::Rejected) return fault;
        }
        // An answer that is not sent may have no comment.
        return faultOfAnswer(mailbox_.call("POST", path, Json::object({{"sendResponse", false}})));
    }

    Result<std::string> create(const Appointment& appointment) override {
        Result<Reply> result =
            mailbox_.call("POST", "/events",
                          Json::object({{"subject", appointment.subject},
                                        {"start", graphTime(appointment.period.begin)},
                                        {"end", graphTime(appointment.period.end)},
                                        {"showAs", "busy"},
                                        {"isReminderOn", false},
                                        {"transactionId", appointment.token}}));
        if (auto* fault = std::get_if<Fault>(&result)) return std::move(*fault);
        const Reply& reply = std::get<Reply>(result);
        if (reply.succeeded() && !reply.body["id"].text().empty()) return reply.body["id"].text();
        // The token was used before with another body.
        const Json error = reply.body["error"];
        for (const Json& place : {error, error["innerError"], reply.body}) {
            std::string id = place["@event.existingEventId"].text();
            if (id.empty()) continue;
            if (std::optional<Fault> fault = update(id, appointment)) return std::move(*fault);
            return id;
        }
        return faultOf(reply);
    }

    std::optional<Fault> update(const std::string& id, const Appointment& appointment) override {
        const Result<Reply> result =
            mailbox_.call("PATCH", eventPath(id),
                          Json::object({{"subject", appointment.subject},
                                        {"start", graphTime(appointment.period.begin)},
                                        {"end", graphTime(appointment.period.end)},
                                        {"showAs", "busy"}}));
        const auto* reply = std::get_if<Reply>(&result);
        if (reply != nullptr && reply->body["id"].text().empty()) return faultOf(*reply);
        return faultOf(result);
    }

    std::optional<Fault> remove(const std::string& id) override {
        std::optional<Fault> fault = faultOf(mailbox_.call("DELETE", eventPath(id)));
        return fault && fault->kind == Fault::Kind::NotFound ? std::nullopt : fault;
    }

private:
    graph::Mailbox mailbox_;
    graph::Reader reader_;
};

class GraphService final : public Service {
public:
    explicit GraphService(const service::SiteConfig& config)
        : config_(config), tokens_(microsoft365Tokens(config.settings().microsoft365.value())) {}

    std::unique_ptr<RoomCalendar> open(const config::Resource& room,
                                       std::stop_token stop) override {
        return std::make_unique<GraphCalendar>(config_, *tokens_, room, std::move(stop));
    }

private:
    const service::SiteConfig& config_;
    std::unique_ptr<TokenSource> tokens_;
};

}  // namespace

std::unique_ptr<Service> microsoft365Service(const service::SiteConfig& config) {
    return std::make_unique<GraphService>(config);
}

}  // namespace caviar::workspace
