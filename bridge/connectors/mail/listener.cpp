#include "bridge/connectors/mail/listener.h"

#include <fmt/core.h>

#include "bridge/base/log.h"
#include "bridge/connectors/mail/lmtp.h"
#include "bridge/site/people/directory.h"

namespace caviar::mail {
namespace {

namespace fs = std::filesystem;
using Poco::Net::SocketAddress;
using Poco::Net::StreamSocket;

constexpr std::size_t mostConnections = 32;
constexpr long glanceMicroseconds = 100'000;
constexpr auto longestSilence = std::chrono::minutes(5);  // RFC 5321, 4.5.3.2.7.

bool isReadable(const Poco::Net::Socket& socket) {
    return socket.poll(Poco::Timespan(glanceMicroseconds), Poco::Net::Socket::SELECT_READ);
}

void say(StreamSocket& client, std::string_view text) {
    while (!text.empty()) {
        text.remove_prefix(
            static_cast<std::size_t>(client.sendBytes(text.data(), static_cast<int>(text.size()))));
    }
}

/// Removes a socket file left by a crash. One that still answers belongs to a running server.
void clearAway(const fs::path& file, const SocketAddress& address) {
    try {
        if (fs::is_socket(file)) StreamSocket(address).close();
    } catch (const Poco::Exception&) {
        fs::remove(file);
    }
}

Poco::Net::ServerSocket listenOn(const config::Lmtp& settings) {
    Poco::Net::ServerSocket socket;
    if (settings.socket.empty()) {
        socket.bind(SocketAddress(settings.listen.host, settings.listen.port), true, false);
    } else {
        const SocketAddress address(SocketAddress::UNIX_LOCAL, settings.socket.string());
        clearAway(settings.socket, address);
        socket.bind(address, false, false);
        fs::permissions(settings.socket, fs::perms{0660});
    }
    socket.listen();
    return socket;
}

LmtpDialogue::Recipients recipientsAt(service::LiveSite& site) {
    const auto include = [&site](const std::string& address) {
        return site.visit([&](service::Session& session) {
            const std::optional<config::Mail>& mail = session.config().settings().mail;
            return address == mail.value().from ||
                   recogniseEvenFormer(session.read(), address).isResource();
        });
    };
    return {include, [&site](std::string_view message, const Envelope& envelope) {
                return site.visit(
                    [&](service::Session& session) { return receive(session, message, envelope); });
            }};
}

}  // namespace

Listener::Listener(const config::Lmtp& settings, service::LiveSite& site)
    : site_(site), file_(settings.socket) {
    try {
        for (const std::string& each : settings.clients) {
            clients_.push_back(Poco::Net::IPAddress::parse(each));
        }
        socket_ = listenOn(settings);
    } catch (const Poco::Exception& error) {
        throw std::runtime_error(fmt::format(
            "Cannot take LMTP on {}: {}.",
            file_.empty() ? settings.listen.toString() : file_.string(), error.displayText()));
    }
    thread_ = std::jthread([this](const std::stop_token& stop) { accept(stop); });
}

Listener::~Listener() {
    thread_ = {};
    std::error_code ignored;
    if (!file_.empty()) fs::remove(file_, ignored);
}

void Listener::accept(const std::stop_token& stop) {
    std::list<std::future<void>> conversations;
    while (!stop.stop_requested()) {
        conversations.remove_if([](const std::future<void>& each) {
            return each.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
        });
        try {
            if (!isReadable(socket_)) continue;
            StreamSocket client = socket_.acceptConnection();
            if (!admits(client)) {
                say(client, "554 5.7.1 This address is not in lmtp_clients\r\n");
            } else if (conversations.size() >= mostConnections) {
                say(client, "421 4.3.2 Too many connections\r\n");
            } else {
                conversations.push_back(
                    std::async(std::launch::async, &Listener::converse, this, client, stop));
            }
        } catch (const std::exception& error) {
            log::warn(fmt::format("An LMTP connection failed: {}", error.what()));
            std::this_thread::sleep_for(std::chrono::microseconds(glanceMicroseconds));
        }
    }
}

bool Listener::admits(const StreamSocket& client) const {
    if (!file_.empty()) return true;
    const Poco::Net::IPAddress peer = client.peerAddress().host();
    return peer.isLoopback() || std::find(clients_.begin(), clients_.end(), peer) != clients_.end();
}

/// Whatever goes wrong, the mail server has had no "250", so it delivers the message again.
void Listener::converse(StreamSocket client, const std::stop_token& stop) {
    LmtpDialogue dialogue(recipientsAt(site_));
    std::vector<char> buffer(65'536);
    try {
        client.setSendTimeout(Poco::Timespan(10, 0));
        say(client, LmtpDialogue::greeting());
        for (auto heard = std::chrono::steady_clock::now(); !dialogue.isOver();) {
            if (stop.stop_requested() ||
                std::chrono::steady_clock::now() > heard + longestSilence) {
                return say(client, "421 4.3.2 Closing\r\n");
            }
            if (!isReadable(client)) continue;
            const int count = client.receiveBytes(buffer.data(), static_cast<int>(buffer.size()));
            if (count <= 0) return;
            heard = std::chrono::steady_clock::now();
            say(client, dialogue.feed({buffer.data(), static_cast<std::size_t>(count)}));
        }
    } catch (const Poco::Exception& error) {
        log::warn("An LMTP connection broke: " + error.displayText());
    } catch (const std::exception& error) {
        log::error(fmt::format("A message was not taken: {}", error.what()));
    }
}

}  // namespace caviar::mail
