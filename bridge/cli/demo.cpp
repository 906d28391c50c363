#include <fmt/format.h>

#include <fstream>

#include "bridge/cli/demo_site.h"
#include "bridge/cli/open_site.h"
#include "bridge/cli/running.h"
#include "bridge/site/people/links.h"
#include "config/examples.h"
#include "mapping/text/wording.h"

namespace caviar::cli {
namespace {

void welcome(service::Session& session) {
    using service::Link;
    const auto link = [&](Link kind, std::string_view subject) {
        return session.write(
            [&](service::Transaction& tx) { return linkFor(tx, kind, std::string(subject)); });
    };
    fmt::print(R"(Example Works is running. All that you do here is gone when it stops (Ctrl-C).

  Address    {0}/
  Logins     alice, bob, carol (front desk), dana (administrator)
  Password   {1}

Open the address in a browser, or in Thunderbird: New Calendar, On the Network.
Book Oak Room on {2} at 10:00 to see a refusal: Alice's visitors have it.

  Door display      {3}
  Lobby board       {4}
  Vera's page       {5}
  Vera's itinerary  {6}
  Oak Room          {0}/dav/calendars/oak/calendar/
  Commands          export CAVIAR_CONFIG={7}
)",
               session.config().publicUrl(), demoPassword,
               mapping::dateWords(tomorrowOf(session.read())), link(Link::Display, "maple"),
               link(Link::Board, subjectFor(session.read(), Link::Board, "lobby").value()),
               link(Link::Visit, demoVisitor), link(Link::Feed, demoVisitor),
               session.config().settings().file.string());
    (void)std::fflush(stdout);
}

}  // namespace

Status demo(const Arguments& arguments) {
    holdSignals();
    const ScratchFolder folder;
    const std::filesystem::path file = folder.path() / "caviar.toml";
    std::ofstream(file) << config::demoFile(localZoneName());
    OpenSite(loadSettings(file), OpenSite::Use::Write).session().write(furnishDemo);
    const auto runOn = [&](const std::string& listen) {
        runServer([&] { return listening(loadSettings(file), listen); }, welcome);
    };
    try {
        runOn(arguments.listen);
    } catch (const CannotListen&) {
        if (!arguments.listen.empty()) throw;
        runOn("127.0.0.1:0");
    }
    return Done;
}

}  // namespace caviar::cli
