#pragma once

#include <Poco/Net/ServerSocket.h>
#include <Poco/Net/StreamSocket.h>

#include <future>
#include <list>
#include <thread>

#include "bridge/booking/live_site.h"

namespace caviar::mail {

/// Takes mail by LMTP. A mail server makes few connections, so each has a thread.
class Listener {
public:
    /// Listens at once. Throws std::runtime_error if it cannot.
    Listener(const config::Lmtp& settings, service::LiveSite& site);
    Listener(const Listener&) = delete;
    Listener& operator=(const Listener&) = delete;
    /// Finishes any message that has arrived completely. The mail server keeps the others.
    ~Listener();

    std::string address() const { return socket_.address().toString(); }

private:
    void accept(const std::stop_token& stop);
    bool admits(const Poco::Net::StreamSocket& client) const;
    void converse(Poco::Net::StreamSocket client, const std::stop_token& stop);

    service::LiveSite& site_;
    std::filesystem::path file_;
    std::vector<Poco::Net::IPAddress> clients_;
    Poco::Net::ServerSocket socket_;
    std::jthread thread_;
};

}  // namespace caviar::mail
