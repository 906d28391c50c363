// Serves a site from a stock Poco server, until SIGINT or SIGTERM:
//
//     mounted_site caviar.toml 127.0.0.1:8080 /rooms

#include <Poco/Net/HTTPServer.h>
#include <Poco/ThreadPool.h>

#include <csignal>
#include <iostream>

#include "bridge/app/handler_factory.h"

int main(int count, char** words) try {
    if (count != 4) {
        std::cerr << "Usage: mounted_site CONFIG HOST:PORT PATH\n";
        return 2;
    }
    // Before any thread starts, so that only sigwait receives them.
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &signals, nullptr);

    // Each open connection holds a thread, so allow for all clients and displays.
    Poco::ThreadPool threads(2, 64);
    const Poco::Net::ServerSocket socket{Poco::Net::SocketAddress(words[2])};
    Poco::Net::HTTPServer server(new caviar::HandlerFactory(words[1], words[3]), threads, socket,
                                 new Poco::Net::HTTPServerParams);
    server.start();
    std::cerr << "Serving at http://" + socket.address().toString() + words[3] + "/\n";

    int signal = 0;
    sigwait(&signals, &signal);
    server.stopAll();
    threads.joinAll();
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
