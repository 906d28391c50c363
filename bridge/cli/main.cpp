#include <sysexits.h>
#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <cstdio>

#include "bridge/cli/commands.h"
#include "bridge/features/reports/reports.h"
#include "config/settings.h"

namespace caviar::cli {
namespace {

class CommandLine {
public:
    CommandLine() {
        app_.set_version_flag("--version", "caviar " CAVIAR_VERSION);
        app_.require_subcommand(1);
        addConfigOption(app_);
        addRunning();
        addUsers();
        addCalendars();
        addVisitors();
        addClosures();
        addReports();
        addMail();
        addSources();
        addConnect();
        addUpkeep();
    }

    int run(int count, char** words) {
        try {
            app_.parse(count, words);
        } catch (const CLI::ParseError& error) {
            if (app_.exit(error) == 0) return Done;
            return app_.got_subcommand("deliver") ? EX_USAGE : WrongUsage;
        }
        return chosen_(arguments_);
    }

private:
    using Command = Status (*)(const Arguments&);

    void addConfigOption(CLI::App& app) {
        app.add_option("--config", arguments_.config,
                       "By default $CAVIAR_CONFIG, ./caviar.toml, then /etc/caviar/caviar.toml")
            ->type_name("FILE");
    }

    CLI::App& group(const std::string& name, const std::string& description) {
        CLI::App& app = *app_.add_subcommand(name, description)->require_subcommand(1);
        addConfigOption(app);
        return app;
    }

    CLI::App& command(CLI::App& parent, const std::string& name, const std::string& description,
                      Command action) {
        CLI::App& app = *parent.add_subcommand(name, description);
        addConfigOption(app);
        app.callback([this, action] { chosen_ = action; });
        return app;
    }

    CLI::App& named(CLI::App& app, const std::string& description) {
        app.add_option("NAME", arguments_.name, description)->required();
        return app;
    }

    void addRunning() {
        command(app_, "init", "Write a commented caviar.toml", init)
            .add_option("DIR", arguments_.directory, "Where; by default here");
        CLI::App& serving =
            command(app_, "serve", "Run the server. SIGTERM drains it; SIGHUP reloads", serve);
        CLI::App& showing = command(
            app_, "demo", "Run a furnished example site, which is gone when it stops", demo);
        for (CLI::App* each : {&serving, &showing}) {
            each->add_option("--listen", arguments_.listen, "Port 0 takes a free one")
                ->type_name("HOST:PORT");
        }
    }

    void addUsers() {
        CLI::App& users = group("user", "Manage the people who log in");
        CLI::App& adding = named(command(users, "add", "Add a user", addUser), "Their login");
        adding.add_option("--email", arguments_.email, "The address that people invite")
            ->type_name("ADDRESS")
            ->required();
        adding.add_option("--name", arguments_.fullName, "As others see it");
        adding.add_option("--role", arguments_.roles, "May be repeated")
            ->check(CLI::IsMember({"admin", "desk", "editor"}))
            ->allow_extra_args(false);
        CLI::App& changing =
            named(command(users, "passwd", "Set a user's password", changePassword), "Their login");
        for (CLI::App* each : {&adding, &changing}) {
            each->add_flag("--password-stdin", arguments_.passwordFromInput,
                           "Read the password from standard input, without a prompt");
        }
        named(
            command(users, "remove", "Take away a login. Calendars and bookings stay", removeUser),
            "Their login");
        command(users, "list", "List the users", listUsers);
        addAppPasswords(users);

        CLI::App& sharing =
            named(command(users, "share", "Let another user read a user's calendars", share),
                  "Whose calendars");
        sharing.add_flag("--write", arguments_.writes, "And act for them, as an assistant");
        CLI::App& ending = named(command(users, "unshare", "End that", unshare), "Whose calendars");
        for (CLI::App* each : {&sharing, &ending}) {
            each->add_option("--with", arguments_.user, "The other user")
                ->type_name("USER")
                ->required();
        }
    }

    void addAppPasswords(CLI::App& users) {
        CLI::App& all =
            *users.add_subcommand("app-password", "Manage passwords for single calendar clients")
                 ->require_subcommand(1);
        addConfigOption(all);
        CLI::App& adding =
            named(command(all, "add", "Make one, and print it", addAppPassword), "Their login");
        CLI::App& revoking =
            named(command(all, "revoke", "End one", revokeAppPassword), "Their login");
        named(command(all, "list", "List a user's", listAppPasswords), "Their login");
        for (CLI::App* each : {&adding, &revoking}) {
            each->add_option("LABEL", arguments_.label, "Such as the device")->required();
        }
    }

    void addUpkeep() {
        command(app_, "log", "Show the journal: when, who, and which operation", printJournal)
            .add_option("--uid", arguments_.uid, "Only this event's");
        command(app_, "check", "Verify laws 1 to 10 and the gluing invariant", check);
        command(app_, "doctor", "Check the whole set-up, and say how to mend it", doctor);
        for (CLI::App* each : {&command(app_, "backup", "Copy the site to a file", backUp),
                               &command(app_, "restore", "Put a backup in its place", restore)}) {
            each->add_option("FILE", arguments_.file, "The backup")->required();
        }
    }

    void addCalendars() {
        const std::string calendar =
            "A user, a resource or a visitor's address; USER/CALENDAR for another of a user's";
        CLI::App& importing =
            named(command(app_, "import", "Book each event of an .ics file", importFile), calendar);
        importing.add_option("FILE", arguments_.file, "Or - for standard input")->required();
        importing
            .add_option("--as", arguments_.user,
                        "Who owns the events; by default the calendar's user, or each ORGANIZER")
            ->type_name("USER");
        importing.add_option("--charset", arguments_.charset,
                             "Of text that is not Unicode; by default windows-1252");
        importing.add_flag("--dry-run", arguments_.dryRun, "Report, and change nothing");
        named(command(app_, "export", "Print a calendar as an .ics file", exportCalendar),
              calendar);

        CLI::App& linking = command(app_, "link", "Print a secret address", printLink);
        linking.add_option("KIND", arguments_.kind, "What it gives")
            ->required()
            ->check(CLI::IsMember({"feed", "visit", "display", "board"}));
        linking.add_flag("--read-only", arguments_.readOnly,
                         "A display or a board without buttons");
        named(linking, "A user, a resource or a visitor's address; for a board, any name")
            .add_flag("--rotate", arguments_.rotate, "Revoke the old address and make a new one");
    }

    void addVisitors() {
        CLI::App& visitors = group("visitor", "Manage visitors");
        CLI::App& removing = command(visitors, "remove",
                                     "Take a visitor off everything on some dates", removeVisitor);
        CLI::App& exporting =
            command(visitors, "export", "Print all that the site has on a visitor", exportVisitor);
        CLI::App& forgetting =
            command(visitors, "forget",
                    "Cancel what is to come, and remove their name from the rest", forgetVisitor);
        for (CLI::App* each : {&removing, &exporting, &forgetting}) {
            each->add_option("ADDRESS", arguments_.name, "Their mail address")->required();
        }
        addDates(removing);
        exporting.add_option("--format", arguments_.format, "By default JSON")
            ->check(CLI::IsMember({"json", "csv"}));
    }

    void addClosures() {
        CLI::App& closing = named(
            command(app_, "close", "Refuse new bookings on some dates, and list those threatened",
                    closeResource),
            "The resource's id");
        addDates(closing);
        closing.add_option("--reason", arguments_.reason, "For refusals and displays");
        addDates(named(command(app_, "reopen", "End a resource's closures, or those on some dates",
                               reopenResource),
                       "The resource's id"),
                 false);
    }

    void addDates(CLI::App& app, bool required = true) {
        CLI::Option* from = app.add_option("--from", arguments_.from, "The first date")
                                ->type_name("YYYY-MM-DD")
                                ->required(required);
        CLI::Option* to = app.add_option("--to", arguments_.to, "The last date")
                              ->type_name("YYYY-MM-DD")
                              ->required(required);
        if (required) return;
        from->needs(to);
        to->needs(from);
    }

    void addReports() {
        std::vector<std::string> kinds;
        for (const service::Report& each : service::reports()) kinds.emplace_back(each.name);
        CLI::App& reporting =
            command(app_, "report", "Print what is booked on some dates", printReport);
        reporting.add_option("KIND", arguments_.kind, "Which report")
            ->required()
            ->check(CLI::IsMember(kinds));
        addDates(reporting);
        reporting.add_flag("--private-notes", arguments_.privateNotes,
                           "Also print the lunch and equipment text of private events");
        reporting.add_option("--format", arguments_.format, "By default a table")
            ->check(CLI::IsMember({"table", "csv", "json"}));

        CLI::App& setting = command(group("value", "Feed the values that notices show"), "set",
                                    "Record a reading", updateValue);
        named(setting, "As in the configuration")
            .add_option("NUMBER", arguments_.value, "Such as 21.5")
            ->required();
    }

    void addMail() {
        command(app_, "deliver",
                "Take one mail message from standard input, as a mail server pipes it", deliver)
            .add_option("RECIPIENT", arguments_.recipients, "Those of the envelope");
        CLI::App& mail = group("mail", "Look after the site's mail");
        CLI::App& queue = command(mail, "queue", "List the mail that has not been sent", showQueue);
        queue
            .add_flag("--retry", arguments_.retry,
                      "First try all of it again, also what was refused")
            ->excludes(queue.add_flag("--drop-refused", arguments_.drop,
                                      "First delete what the mail server has refused"));
        command(mail, "log", "Show what became of recent mail, sources and imports, and why",
                showMailLog)
            .add_option("TEXT", arguments_.value, "Only the lines that have it, such as a sender");
        command(mail, "test", "Send a message now, and open the mailbox if there is one", testMail)
            .add_option("ADDRESS", arguments_.email, "By default the site's own");
    }

    void addSources() {
        CLI::App& sources = group("source", "Look after the outside sources");
        command(sources, "list", "Show what each holds, and what has gone wrong", listSources);
        command(sources, "pull", "Fetch now", pullSources)
            .add_option("ID", arguments_.name, "By default all");
        named(command(sources, "drop", "End the bookings of a source that is no longer configured",
                      dropSource),
              "Its id");
    }

    void addConnect() {
        CLI::App& all = *app_.add_subcommand(
            "connect", "Print the steps that connect rooms in Microsoft 365 or Google Workspace");
        addConfigOption(*all.require_subcommand(0, 1));
        all.callback([this] { chosen_ = chosen_ != nullptr ? chosen_ : connect; });
        all.add_option("NAME", arguments_.name, "microsoft365, google, or a room; by default all");
        CLI::Option* dryRun = all.add_flag("--dry-run", arguments_.dryRun,
                                           "Show what moving in would do, and change nothing");
        command(all, "rooms", "List the organisation's rooms, for the configuration",
                listWorkspaceRooms);
        for (CLI::App* each :
             {&command(all, "test", "Try each call with one room, and say what to mend", testRoom),
              &command(all, "remove", "Disconnect a room, and delete our appointments there",
                       disconnectRoom),
              &command(all, "resume", "Connect such a room again", resumeRoom)}) {
            each->add_option("ROOM", arguments_.name, "The resource's id")->required();
            each->excludes(dryRun);
        }
    }

    CLI::App app_{"Books rooms, lunches, hotel beds, transport and visitors from calendar clients.",
                  "caviar"};
    Arguments arguments_;
    Command chosen_ = nullptr;
};

int fail(const char* why, Status status) {
    (void)std::fprintf(stderr, "caviar: %s\n", why);
    return status;
}

}  // namespace
}  // namespace caviar::cli

int main(int count, char** words) {
    using namespace caviar;
    try {
        const int status = cli::CommandLine().run(count, words);
        if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
            return cli::fail("The output could not be written.", cli::Refused);
        }
        return status;
    } catch (const config::Mistake& mistake) {
        return cli::fail(mistake.what(), cli::WrongUsage);
    } catch (const std::exception& error) {
        return cli::fail(error.what(), cli::Refused);
    }
}
