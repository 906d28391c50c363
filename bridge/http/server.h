#pragma once

#include <Poco/Net/ServerSocket.h>

#include <condition_variable>
#include <mutex>
#include <thread>
#include <unordered_map>

#include "bridge/http/connection.h"
#include "bridge/http/deferred_pools.h"

namespace caviar::http {

/// An HTTP server with a bounded number of threads, however many connections it has.
///
/// Poco's own gives each connection a thread, so idle clients starve the rest. Here all sockets
/// wait in one epoll set, and a worker has one only while there is something to do.
class Server {
public:
    /// Listens and serves at once. `tls` is null for plain HTTP. Throws if it cannot listen, or
    /// cannot start its threads.
    Server(const Poco::Net::SocketAddress& address, std::shared_ptr<const TlsContext> tls,
           Handler& handler);
    Server(const Server&) = delete;
    Server& operator=(const Server&) = delete;
    /// Stops listening, and lets the requests that have begun finish, for ten seconds at most.
    ~Server();

    std::uint16_t port() const { return port_; }
    /// For the connections from now on.
    void useTls(std::shared_ptr<const TlsContext> tls);

private:
    struct Slot {
        std::uint64_t id = 0;
        std::mutex mutex;
        std::optional<Connection> connection;
    };
    using SlotPtr = std::shared_ptr<Slot>;

    void startThreads();
    void stopThreads();
    void work();
    bool serveNext(std::chrono::milliseconds patience, Connection::Wait (Connection::*step)());
    void keepTime();
    void keepStreams();
    void pulse(const SlotPtr& slot);
    void relieve();
    bool addSpare();
    void acceptAll();
    void addConnection(Descriptor socket, std::string peer);
    void run(const SlotPtr& slot, const std::function<Connection::Wait(Connection&)>& step);
    void close(Slot& slot);
    void sweep();
    void makeRoom();
    void watch(int operation, int descriptor, std::uint32_t events, std::uint64_t id) const;
    std::vector<SlotPtr> allSlots();

    DeferredPools pools_;
    Commons commons_;
    Descriptor epoll_;
    Descriptor stopSignal_;
    std::size_t mostConnections_;
    std::uint16_t port_ = 0;

    std::mutex listenerMutex_;  ///< Guards the next two.
    Poco::Net::ServerSocket listener_;
    std::shared_ptr<const TlsContext> tls_;

    std::mutex mutex_;  ///< Guards the rest. It is taken after a slot's, never before.
    std::condition_variable changed_;
    std::unordered_map<std::uint64_t, SlotPtr> slots_;
    std::uint64_t lastId_ = 1;
    bool stopping_ = false;

    static constexpr std::size_t mostSpares = 48;
    std::atomic<unsigned> waiting_ = 0;  ///< Workers that have nothing to do.
    std::atomic<unsigned> served_ = 0;   ///< In this tick.
    std::atomic<std::size_t> sparesAtWork_ = 0;
    std::vector<std::thread> threads_;
    WorkerPool spares_{mostSpares};
};

}  // namespace caviar::http
