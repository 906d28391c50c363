#pragma once

// The commands. Each returns its exit status, and throws config::Mistake for wrong usage or
// configuration. Results go to standard output, and the rest to standard error.

#include <optional>
#include <string>
#include <vector>

namespace caviar::cli {

enum Status : int { Done = 0, Refused = 1, WrongUsage = 2 };

/// All that the command line can say; each command reads its own part.
struct Arguments {
    std::string config;
    std::string listen;
    std::string directory;
    std::string name;
    std::string file;
    std::string user;
    std::string email;
    std::string fullName;
    std::vector<std::string> roles;
    std::vector<std::string> recipients;
    std::string charset;
    std::string kind;
    std::string from;
    std::string to;
    std::string format;
    std::string value;
    std::string reason;
    std::string label;
    std::optional<std::string> uid;
    bool passwordFromInput = false;
    bool dryRun = false;
    bool rotate = false;
    bool readOnly = false;
    bool privateNotes = false;
    bool writes = false;
    bool retry = false;
    bool drop = false;
};

Status init(const Arguments& arguments);
Status serve(const Arguments& arguments);
Status demo(const Arguments& arguments);

Status addUser(const Arguments& arguments);
Status removeUser(const Arguments& arguments);
Status listUsers(const Arguments& arguments);
Status changePassword(const Arguments& arguments);
Status share(const Arguments& arguments);
Status unshare(const Arguments& arguments);
Status addAppPassword(const Arguments& arguments);
Status listAppPasswords(const Arguments& arguments);
Status revokeAppPassword(const Arguments& arguments);

Status importFile(const Arguments& arguments);
Status exportCalendar(const Arguments& arguments);
Status printLink(const Arguments& arguments);

Status removeVisitor(const Arguments& arguments);
Status exportVisitor(const Arguments& arguments);
Status forgetVisitor(const Arguments& arguments);
Status closeResource(const Arguments& arguments);
Status reopenResource(const Arguments& arguments);

/// Exits by sysexits.h, and throws nothing.
Status deliver(const Arguments& arguments);
Status showQueue(const Arguments& arguments);
Status showMailLog(const Arguments& arguments);
Status testMail(const Arguments& arguments);

Status listSources(const Arguments& arguments);
Status pullSources(const Arguments& arguments);
Status dropSource(const Arguments& arguments);

Status connect(const Arguments& arguments);
Status listWorkspaceRooms(const Arguments& arguments);
Status testRoom(const Arguments& arguments);
Status disconnectRoom(const Arguments& arguments);
Status resumeRoom(const Arguments& arguments);

Status printReport(const Arguments& arguments);
Status updateValue(const Arguments& arguments);

Status printJournal(const Arguments& arguments);
Status check(const Arguments& arguments);
Status doctor(const Arguments& arguments);
Status backUp(const Arguments& arguments);
Status restore(const Arguments& arguments);

}  // namespace caviar::cli
