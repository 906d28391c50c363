#pragma once

// The calls to one room's mailbox.

#include <functional>

#include "bridge/connectors/workspace/api.h"
#include "mapping/ical/date_time.h"

namespace caviar::workspace::graph {

class Mailbox {
public:
    Mailbox(const config::Url& graph, TokenSource& tokens, const std::string& address,
            std::stop_token stop);

    /// `path` follows /users/MAILBOX.
    Result<Reply> call(const std::string& method, const std::string& path, const Json& body = {});

    /// Visits the events of each page. Returns the deltaLink of the last page, if it has one. A
    /// page without a list, and pages that never end, are a Fault.
    using Visit = std::function<void(const Json& event)>;
    Result<std::string> readPages(const std::string& path, const Visit& visit);
    Result<std::string> followPages(const std::string& link, const Visit& visit);

    /// How many calls have been made.
    std::size_t calls() const { return calls_; }

private:
    Result<Reply> follow(const std::string& link);
    Result<std::string> visitPages(Result<Reply> page, const Visit& visit);

    Api api_;
    std::string path_;
    std::size_t calls_ = 0;
};

std::string eventPath(const std::string& id);
/// The query that bounds a view.
std::string datesQuery(ical::Period window);

}  // namespace caviar::workspace::graph
