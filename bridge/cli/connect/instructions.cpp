#include "bridge/cli/connect/instructions.h"

#include <fmt/core.h>

#include "bridge/connectors/workspace/google/tokens.h"
#include "mapping/text/wording.h"

namespace caviar::cli {
namespace {

using workspace::Fault;

constexpr const char* microsoftSteps = R"(Microsoft 365

1. In the Microsoft Entra admin center, under App registrations, register an application named
   caviar. Under "Certificates & secrets", make a client secret, and put its value into a file that
   only caviar's user can read. Grant no calendar permission there: it would cover every mailbox.
   To list the rooms, grant the application permission Place.Read.All.

2. {section}

3. For each room, add this to its [[resource]], whose email must be the mailbox's sign-in name:

     microsoft365 = true

   "caviar connect rooms" prints a [[resource]] for each room of the organisation.

4. In Exchange Online PowerShell, let the application use those rooms and no other mailbox.
   OBJECT-ID is under Enterprise applications, not under App registrations. The right can take two
   hours to apply. If CustomAttribute1 is in use, take another.

     Connect-ExchangeOnline
     $object = 'OBJECT-ID'
     $rooms = {rooms}
     New-ServicePrincipal -AppId {client} -ObjectId $object -DisplayName caviar
     New-ManagementScope -Name caviar -RecipientRestrictionFilter "CustomAttribute1 -eq 'caviar'"
     New-ManagementRoleAssignment -App $object -Role 'Application Calendars.ReadWrite' -CustomResourceScope caviar
     $rooms | ForEach-Object {{ Set-Mailbox $_ -CustomAttribute1 caviar }}
     $rooms | ForEach-Object {{ Test-ServicePrincipalAuthorization -Identity $object -Resource $_ }}

5. See what would be taken over, and what clashes:

     caviar connect --dry-run

6. {answers}

7. Test one room, and then start or reload the server:

     caviar connect test {room}
)";

constexpr const char* microsoftSection = R"(Add this to {}:

     [microsoft365]
     tenant = "TENANT-ID"
     client_id = "APPLICATION-ID"
     client_secret_file = "FILE")";

constexpr const char* microsoftAnswers =
    R"(Note the rooms' present settings, and make Exchange file requests without answering them.
   Whoever may read a room's calendar will then see the meetings' real titles.

     $rooms | Get-CalendarProcessing | Export-Clixml "rooms-$(Get-Date -Format FileDateTime).xml"
     $rooms | ForEach-Object {{ {} }})";

constexpr const char* googleSteps = R"(Google Workspace

1. In the Google Cloud console, make a project, and enable the Google Calendar API in it. To list
   the rooms, also enable the Admin SDK API. Make a service account named caviar, and put a key for
   it, as JSON, into a file that only caviar's user can read.

2. {section}

3. In the Admin console, under Security, API controls, Domain-wide delegation, add this client. The
   key can then act as any user within these scopes. The server needs only the first; the others
   are for "caviar connect".

     Client ID:    {client}
     OAuth scopes: {scopes}

4. For each room, add its calendar's id to its [[resource]]:

     google = "c_1234@resource.calendar.google.com"

   "caviar connect rooms" prints a [[resource]] for each room of the organisation.

5. In Google Calendar, as an administrator, open each room's "Settings and sharing". Share it with
   {user}, who may "Make changes to events".{rooms}

6. See what would be taken over, and what clashes:

     caviar connect --dry-run

7. {answers}

8. Test one room, and then start or reload the server:

     caviar connect test {room}
)";

constexpr const char* googleSection = R"(Add this to {}. subject is a user made for caviar.

     [google]
     key_file = "FILE"
     subject = "USER@{}")";

constexpr const char* googleAnswers =
    R"(In each room's settings, set "Auto-accept invitations" to "Automatically add all invitations
   to this calendar". Google then files requests without answering them.)";

constexpr const char* mirrorStep =
    R"(With mode = "mirror", the rooms go on answering by themselves. Leave their settings as they are.)";

/// A literal string for PowerShell, which also takes typographic quotes for plain ones.
std::string forPowerShell(const std::string& text) {
    std::string quoted = mapping::printable(text);
    for (const std::string_view mark : {"'", "\u2018", "\u2019", "\u201A", "\u201B"}) {
        for (auto at = quoted.find(mark); at != std::string::npos;
             at = quoted.find(mark, at + 2 * mark.size())) {
            quoted.insert(at, mark);
        }
    }
    return '\'' + quoted + '\'';
}

std::string commandToStopAnswers(const std::string& mailbox) {
    return "Set-CalendarProcessing " + mailbox +
           " -AutomateProcessing AutoUpdate -AddNewRequestsTentatively $true -DeleteSubject $false "
           "-AddOrganizerToSubject $false -DeleteComments $false -RemovePrivateProperty $false";
}

std::vector<const config::Resource*> roomsIn(const config::Settings& settings, Provider provider) {
    std::vector<const config::Resource*> rooms;
    for (const config::Resource& each : settings.resources) {
        if (provider == Provider::Google ? !each.google.empty() : each.microsoft365) {
            rooms.push_back(&each);
        }
    }
    return rooms;
}

std::string stepsForMicrosoft(const config::Settings& settings) {
    const auto rooms = roomsIn(settings, Provider::Microsoft365);
    std::vector<std::string> mailboxes;
    mailboxes.reserve(rooms.size());
    for (const config::Resource* each : rooms) mailboxes.push_back(forPowerShell(each->email));
    const std::optional<config::Microsoft365>& own = settings.microsoft365;
    const std::string file = settings.file.string();
    return fmt::format(
        microsoftSteps,
        fmt::arg("section", own ? fmt::format("Done: {} has [microsoft365], for the tenant {}.",
                                              file, own->tenant)
                                : fmt::format(microsoftSection, file)),
        fmt::arg("rooms", rooms.empty() ? "'MAILBOX'" : mapping::joined(mailboxes, ", ")),
        fmt::arg("client", forPowerShell(own ? own->clientId : "APPLICATION-ID")),
        fmt::arg("answers", isOnlyMirrored(settings, Provider::Microsoft365)
                                ? mirrorStep
                                : fmt::format(microsoftAnswers, commandToStopAnswers("$_"))),
        fmt::arg("room", rooms.empty() ? "ROOM" : rooms.front()->id));
}

std::string stepsForGoogle(const config::Settings& settings) {
    const auto rooms = roomsIn(settings, Provider::Google);
    std::string calendars = rooms.empty() ? "" : "\n";
    for (const config::Resource* each : rooms) {
        calendars += fmt::format("\n     {}: {}", each->name, each->google);
    }
    const std::optional<config::Google>& own = settings.google;
    const std::string file = settings.file.string();
    const std::string client = own ? mapping::printable(workspace::googleClientId(*own)) : "";
    const std::string user = own ? own->subject : "that user";
    const std::vector<std::string>& domains = settings.site.domains;
    return fmt::format(
        googleSteps,
        fmt::arg("section", own ? fmt::format("Done: {} has [google].", file)
                                : fmt::format(googleSection, file,
                                              domains.empty() ? "DOMAIN" : domains.front())),
        fmt::arg("client", client.empty() ? "CLIENT-ID, which is client_id in the key" : client),
        fmt::arg("scopes",
                 fmt::format("{},{},{}", workspace::googleEventsScope,
                             workspace::googleCalendarsScope, workspace::googleRoomsScope)),
        fmt::arg("user", user.empty() ? "the service account's address" : user),
        fmt::arg("rooms", calendars),
        fmt::arg("answers",
                 isOnlyMirrored(settings, Provider::Google) ? mirrorStep : googleAnswers),
        fmt::arg("room", rooms.empty() ? "ROOM" : rooms.front()->id));
}

std::string remedyForLogin(Provider provider) {
    if (provider == Provider::Microsoft365) {
        return "Check tenant and client_id. If the secret or certificate is wrong or has expired, "
               "make a new one under \"Certificates & secrets\" in Entra, and give caviar the "
               "secret's value, not its id.";
    }
    return "Check that the key has not been deleted or expired, that subject is a user, that the "
           "scopes that \"caviar connect\" prints are delegated, and that this machine's clock is "
           "right.";
}

std::string remedyForAccess(const Fault& fault, const config::Resource& room) {
    if (providerOf(room) == Provider::Google) {
        return fmt::format(
            "Check that {} is the calendar's id, that it is shared with subject, who may \"Make "
            "changes to events\", and that the Google Calendar API is enabled.",
            room.google);
    }
    if (fault.kind == Fault::Kind::NotFound) {
        return fmt::format("Check that {} is the sign-in name of a mailbox in Exchange Online.",
                           room.email);
    }
    return fmt::format(
        "Give the application the right to this room: Set-Mailbox {} -CustomAttribute1 caviar, "
        "after the steps that \"caviar connect\" prints. It can take two hours to apply.",
        forPowerShell(room.email));
}

std::string remedyForCall(const Fault& fault, Provider provider) {
    switch (fault.kind) {
        case Fault::Kind::Login: return remedyForLogin(provider);
        case Fault::Kind::Throttled:
            return "The service asks for fewer calls. If that lasts, raise poll_seconds.";
        case Fault::Kind::Unreachable:
            return "Check that this machine reaches the service by HTTPS, and the service's status "
                   "page. For a proxy, set https_proxy.";
        default: return "Try again. If it stays so, report this message to caviar's maintainers.";
    }
}

bool isAboutAccess(const Fault& fault) {
    return fault.kind == Fault::Kind::Forbidden || fault.kind == Fault::Kind::NotFound;
}

}  // namespace

Provider providerOf(const config::Resource& room) {
    return room.microsoft365 ? Provider::Microsoft365 : Provider::Google;
}

std::string nameOf(Provider provider) {
    return provider == Provider::Microsoft365 ? "Microsoft 365" : "Google Workspace";
}

bool isOnlyMirrored(const config::Settings& settings, Provider provider) {
    const auto isMirror = [](const auto& section) {
        return section && section->mode == config::WorkspaceMode::Mirror;
    };
    return provider == Provider::Google ? isMirror(settings.google)
                                        : isMirror(settings.microsoft365);
}

std::string setUpSteps(const config::Settings& settings, Provider provider) {
    return provider == Provider::Google ? stepsForGoogle(settings) : stepsForMicrosoft(settings);
}

std::string howToStopItsAnswers(const config::Resource& room) {
    if (room.microsoft365) return "Run: " + commandToStopAnswers(forPowerShell(room.email));
    return "In the room's settings in Google Calendar, set \"Auto-accept invitations\" to "
           "\"Automatically add all invitations to this calendar\".";
}

std::string howToGiveAnswersBack(const config::Resource& room) {
    if (providerOf(room) == Provider::Google) {
        return "To let the room answer by itself, open its settings in Google Calendar, and set\n"
               "\"Auto-accept invitations\" to \"Auto-accept invitations that do not conflict\".\n";
    }
    return fmt::format(
        "To let the room answer by itself, with Exchange's default settings, run in Exchange "
        "Online\n"
        "PowerShell:\n\n"
        "  Set-CalendarProcessing {0} -AutomateProcessing AutoAccept -DeleteSubject $true "
        "-AddOrganizerToSubject $true -DeleteComments $true -RemovePrivateProperty $true\n"
        "  Set-Mailbox {0} -CustomAttribute1 $null\n",
        forPowerShell(room.email));
}

std::string remedyFor(const Fault& fault, const config::Resource& room) {
    return isAboutAccess(fault) ? remedyForAccess(fault, room)
                                : remedyForCall(fault, providerOf(room));
}

std::string remedyForListing(const Fault& fault, Provider provider) {
    if (!isAboutAccess(fault)) return remedyForCall(fault, provider);
    const std::string right =
        provider == Provider::Google
            ? "Enable the Admin SDK API, and give subject an admin role that may view resources."
            : "In Entra, grant the application permission Place.Read.All, with admin consent.";
    return right + " Only this list needs that: you can also write each [[resource]] yourself.";
}

}  // namespace caviar::cli
