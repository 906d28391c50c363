#include "bridge/http/server.h"

#include <netinet/tcp.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/resource.h>

#include <algorithm>
#include <system_error>

#include "bridge/base/log.h"

namespace caviar::http {
namespace {

using namespace std::chrono_literals;
using Wait = Connection::Wait;

constexpr std::uint64_t stopId = 0;
constexpr std::uint64_t listenerId = 1;
constexpr auto tick = 50ms;
constexpr int ticksToSweep = 5;
/// In a tick. With fewer, and no worker free, the workers are held by slow requests.
constexpr unsigned fewestServed = 4;

/// More than there are cores, because writers wait for the disk together.
unsigned workerCount() {
    return std::max(16U, 2 * std::thread::hardware_concurrency());
}

/// As many as the descriptors allow, with some kept for the database.
std::size_t connectionLimit() {
    rlimit limit{};
    ::getrlimit(RLIMIT_NOFILE, &limit);
    limit.rlim_cur = std::min<rlim_t>(limit.rlim_max, 65'536);
    ::setrlimit(RLIMIT_NOFILE, &limit);
    return limit.rlim_cur - std::min<rlim_t>(limit.rlim_cur / 2, 256);
}

}  // namespace

Server::Server(const Poco::Net::SocketAddress& address, std::shared_ptr<const TlsContext> tls,
               Handler& handler)
    : commons_{handler, pools_.heavy()},
      epoll_(::epoll_create1(EPOLL_CLOEXEC), "epoll_create1"),
      stopSignal_(::eventfd(0, EFD_CLOEXEC), "eventfd"),
      mostConnections_(connectionLimit()),
      tls_(std::move(tls)) {
    listener_.bind(address, true, false);  // Without SO_REUSEPORT, so that a second server fails.
    listener_.listen(4'096);
    listener_.setBlocking(false);
    listener_.setOption(IPPROTO_TCP, TCP_NODELAY, 1);  // Accepted sockets inherit it.
    port_ = listener_.address().port();
    watch(EPOLL_CTL_ADD, stopSignal_.get(), EPOLLIN, stopId);
    watch(EPOLL_CTL_ADD, listener_.impl()->sockfd(), EPOLLIN | EPOLLONESHOT, listenerId);
    startThreads();
}

Server::~Server() {
    {
        const std::lock_guard lock(listenerMutex_);
        commons_.draining = true;
        listener_.close();
    }
    for (const auto deadline = Clock::now() + 10s; !allSlots().empty() && Clock::now() < deadline;
         std::this_thread::sleep_for(10ms)) {
        sweep();
    }
    stopThreads();
}

void Server::startThreads() {
    try {
        for (unsigned count = 0; count < workerCount(); ++count) {
            threads_.emplace_back([this] { work(); });
        }
        threads_.emplace_back([this] { keepTime(); });
        threads_.emplace_back([this] { keepStreams(); });
    } catch (const std::system_error& error) {
        stopThreads();
        throw std::system_error(error.code(), "The server's threads cannot be started");
    }
}

void Server::stopThreads() {
    {
        const std::lock_guard lock(mutex_);
        stopping_ = true;
    }
    changed_.notify_all();
    ::eventfd_write(stopSignal_.get(), 1);
    for (std::thread& thread : threads_) thread.join();
    spares_.stop();
    pools_.stop();
}

void Server::useTls(std::shared_ptr<const TlsContext> tls) {
    const std::lock_guard lock(listenerMutex_);
    tls_ = std::move(tls);
}

void Server::work() {
    while (serveNext(-1ms, &Connection::proceed)) {
    }
}

/// Returns false if the server is stopping, or nothing has come in that time.
bool Server::serveNext(std::chrono::milliseconds patience, Wait (Connection::*step)()) {
    epoll_event event{};
    ++waiting_;
    const int count = ::epoll_wait(epoll_.get(), &event, 1, static_cast<int>(patience.count()));
    --waiting_;
    if (count != 1) return count < 0;
    const std::uint64_t id = event.data.u64;
    if (id == stopId) return false;
    if (id == listenerId) {
        acceptAll();
        return true;
    }
    std::unique_lock lock(mutex_);
    const auto found = slots_.find(id);
    if (found == slots_.end()) return true;
    const SlotPtr slot = found->second;
    lock.unlock();
    const std::lock_guard own(slot->mutex);
    if (slot->connection && !slot->connection->waitsForTurn()) run(slot, step);
    served_.fetch_add(1, std::memory_order_relaxed);
    return true;
}

void Server::keepTime() {
    std::unique_lock lock(mutex_);
    for (int ticks = 1; !changed_.wait_for(lock, tick, [&] { return stopping_; }); ++ticks) {
        lock.unlock();
        if (served_ < fewestServed && waiting_ == 0) relieve();
        served_ = 0;
        if (ticks == ticksToSweep) {
            sweep();
            ticks = 0;
        }
        lock.lock();
    }
}

/// Streams read the database, which may be slow. So they have this thread, and time-outs another.
void Server::keepStreams() {
    std::unique_lock lock(mutex_);
    while (!changed_.wait_for(lock, ticksToSweep * tick, [&] { return stopping_; })) {
        lock.unlock();
        for (const SlotPtr& slot : allSlots()) pulse(slot);
        lock.lock();
    }
}

/// The slot is free while its stream is asked, so that the connection can be closed meanwhile.
void Server::pulse(const SlotPtr& slot) {
    std::unique_lock own(slot->mutex, std::try_to_lock);
    const Connection::Source source =
        own && slot->connection ? slot->connection->source() : nullptr;
    if (!source) return;
    own.unlock();
    std::optional<std::string> piece;
    try {
        piece = (*source)();
    } catch (const std::exception& error) {
        log::warn(std::string("A stream was ended: ") + error.what());
    }
    if (piece && piece->empty()) return;
    own.lock();
    if (!slot->connection) return;
    run(slot, [&](Connection& connection) { return connection.pulse(std::move(piece)); });
}

/// All workers are held by slow requests. Others are not to wait for those: they get spare workers,
/// and if there are none left, they are told so.
void Server::relieve() {
    int added = 0;
    while (added < 4 && addSpare()) ++added;
    if (added > 0) return;
    for (int count = 0; count < 1'000 && serveNext(0ms, &Connection::shed);) ++count;
}

bool Server::addSpare() {
    if (sparesAtWork_ >= mostSpares) return false;
    ++sparesAtWork_;
    const bool added = spares_.add({}, [this] {
        while (waiting_ < 2 && serveNext(tick, &Connection::proceed)) {
        }
        --sparesAtWork_;
    });
    if (!added) --sparesAtWork_;
    return added;
}

void Server::acceptAll() {
    const std::lock_guard lock(listenerMutex_);
    if (commons_.draining) return;
    const int listening = listener_.impl()->sockfd();
    try {
        for (int count = 0; count < 256; ++count) {
            sockaddr_storage address{};
            socklen_t length = sizeof address;
            const int socket = ::accept4(listening, reinterpret_cast<sockaddr*>(&address), &length,
                                         SOCK_NONBLOCK | SOCK_CLOEXEC);
            if (socket < 0 && (errno == EAGAIN || errno == ECONNABORTED)) break;
            Descriptor accepted(socket, "accept");
            addConnection(std::move(accepted),
                          Poco::Net::SocketAddress(reinterpret_cast<sockaddr*>(&address), length)
                              .host()
                              .toString());
        }
    } catch (const std::exception& error) {
        log::error(std::string("A connection could not be taken: ") + error.what());
        std::this_thread::sleep_for(100ms);
    }
    watch(EPOLL_CTL_MOD, listening, EPOLLIN | EPOLLONESHOT, listenerId);
}

void Server::addConnection(Descriptor socket, std::string peer) {
    const auto slot = std::make_shared<Slot>();
    const int descriptor = socket.get();
    slot->connection.emplace(Transport(std::move(socket), tls_.get()), std::move(peer), commons_);
    std::unique_lock lock(mutex_);
    if (slots_.size() >= mostConnections_) {
        lock.unlock();
        makeRoom();
        lock.lock();
    }
    slot->id = ++lastId_;
    slots_.emplace(slot->id, slot);
    watch(EPOLL_CTL_ADD, descriptor, EPOLLIN | EPOLLONESHOT, slot->id);
}

/// The caller holds the slot's mutex.
void Server::run(const SlotPtr& slot, const std::function<Wait(Connection&)>& step) {
    Connection& connection = *slot->connection;
    Wait wait = Wait::Nothing;
    try {
        wait = step(connection);
    } catch (const std::exception& error) {
        log::error(std::string("A connection failed: ") + error.what());
    }
    if (wait == Wait::Nothing) return close(*slot);
    if (wait != Wait::Turn) {
        return watch(EPOLL_CTL_MOD, connection.descriptor(),
                     (wait == Wait::Readable ? EPOLLIN : EPOLLOUT) | EPOLLONESHOT, slot->id);
    }
    const std::optional<Response> refusal = pools_.add(connection.turn(), [this, slot] {
        const std::lock_guard own(slot->mutex);
        run(slot, &Connection::proceed);
    });
    if (refusal) run(slot, [&](Connection& refused) { return refused.refuseTurn(*refusal); });
}

void Server::close(Slot& slot) {
    const std::lock_guard lock(mutex_);
    slot.connection.reset();
    slots_.erase(slot.id);
}

/// A connection that a worker has is not late.
void Server::sweep() {
    const Clock::time_point now = Clock::now();
    for (const SlotPtr& slot : allSlots()) {
        const std::unique_lock own(slot->mutex, std::try_to_lock);
        if (!own || !slot->connection || slot->connection->waitsForTurn()) continue;
        if (slot->connection->deadline() <= now ||
            (commons_.draining && (slot->connection->isIdle() || slot->connection->streams()))) {
            run(slot, &Connection::expire);
        }
    }
}

/// Closes the oldest tenth of the connections that are only waiting, so that they keep nobody out.
void Server::makeRoom() {
    std::vector<SlotPtr> slots = allSlots();
    std::sort(slots.begin(), slots.end(),
              [](const SlotPtr& a, const SlotPtr& b) { return a->id < b->id; });
    std::size_t wanted = slots.size() / 10 + 1;
    for (const bool onlyIdle : {true, false}) {
        for (const SlotPtr& slot : slots) {
            const std::unique_lock own(slot->mutex, std::try_to_lock);
            if (wanted == 0 || !own || !slot->connection || slot->connection->waitsForTurn()) {
                continue;
            }
            if (onlyIdle && !slot->connection->isIdle()) continue;
            close(*slot);
            --wanted;
        }
    }
}

void Server::watch(int operation, int descriptor, std::uint32_t events, std::uint64_t id) const {
    epoll_event event{events, {.u64 = id}};
    if (::epoll_ctl(epoll_.get(), operation, descriptor, &event) != 0) {
        log::error("epoll_ctl: " + std::generic_category().message(errno));
    }
}

std::vector<Server::SlotPtr> Server::allSlots() {
    const std::lock_guard lock(mutex_);
    std::vector<SlotPtr> all;
    all.reserve(slots_.size());
    for (const auto& [id, slot] : slots_) all.push_back(slot);
    return all;
}

}  // namespace caviar::http
