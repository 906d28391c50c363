#include "config/settings.h"

#include <gmock/gmock.h>

#include "config/examples.h"

namespace caviar::config {
namespace {

Settings read(const std::string& text) {
    return parseSettings(text, "/srv/caviar.toml", {"Europe/Lisbon", "Europe/London", "UTC"});
}

TEST(Settings, TheExamplesAreValid) {
    const Settings example = read(exampleFile("Europe/London"));
    EXPECT_EQ(example.storage.file, "/srv/caviar.db");
    EXPECT_EQ(example.server.listen.toString(), "127.0.0.1:5232");
    EXPECT_EQ(example.resources.at(0).equipment, std::vector<std::string>{"projector"});
    EXPECT_EQ(read(demoFile("UTC")).resources.at(1).email, "birch@example.org");
}

TEST(Settings, AMistakeIsReportedWithItsLineAndTheLikelyIntention) {
    const std::string site = "[site]\ntimezone = 'UTC'\ndomains = ['example.org']\n";
    const std::string oak = "[[resource]]\nid = 'oak'\nkind = 'conference'\n";
    const std::string mail = "[mail]\nsmtp = 'smtp://mx.example.org'\nfrom = 'b@example.org'\n";
    const std::vector<std::tuple<std::string, int, std::string>> cases{
        {site + "registraton = 'required'", 4, "Did you mean \"registration\"?"},
        {site + "[sever]", 4, "Did you mean \"server\"?"},
        {"[site]\ntimezone = 'London'", 2, "Did you mean \"Europe/London\"?"},
        {"[site]\nname = 'x'", 1, "needs timezone"},
        {"[site]\ntimezone = 'UTC'\ndomains = 'example.org'", 3, "domains = [\"example.org\"]"},
        {site + "name = “Works”", 4, "straight"},
        {site + "name = 'Caf\xE9'", 4, "Save the file as UTF-8"},
        {site + "[server]\nlisten = '5232'", 5, "HOST:PORT"},
        {site + "[server]\nbehind_proxy = 'yes'", 5, "true or false"},
        {site + "[server]\ntls_key = 'k.pem'", 4, "needs tls_certificate"},
        {site + "[storage]\nurl = 'caviar.db'", 5, "sqlite:"},
        {site + "[storage]\nconnections = 9", 5, "only for PostgreSQL"},
        {site + "[mail]\nsmtp = 'smtp://127.0.0.1:25'\nfrom = 'a@example.org'\nimap_user = 'a'", 4,
         "imap"},
        {site + "[storage]\nurl = 'postgresql://caviar:p@ss@db/caviar'", 5, "%40"},
        {site + "[storage]\nurl = 'postgresql://caviar:p/ss@db/caviar'", 5, "%2F"},
        {site + "[resource]\nid = 'oak'", 4, "[[resource]]"},
        {site + "[[resource]]\nid = 'oak'\nkind = 'confrence'", 6, "Did you mean \"conference\"?"},
        {site + "[[resource]]\nid = 'Oak Room'", 5, "part of URLs"},
        {site + "[[resource]]\nid = 'van'\nkind = 'transport'", 4, "needs seats"},
        {site + oak + "seats = -1", 7, "from 1"},
        {site + "[mail]\nsmtp = 'mx.example.org'", 5, "begin with smtp://"},
        {site + mail + "lmtp = '127.0.0.1:24'", 4, "needs trusted_authserv"},
        {site + mail + "lmtp = '0.0.0.0:24'", 4, "needs lmtp_clients"},
        {site + mail + "smtp_user = 'b'\nsmtp_password = 'p'", 7, "in clear"},
        {site + "[upstream]\nurl = 'http://cloud.example.org/'", 5, "in clear"},
        {site + "[upstream]\nurl = 'https://a:b@cloud.example.org/'", 5, "hold no password"},
        {site + oak + "[[source]]\nresource = 'oka'", 8, "Did you mean \"oak\"?"},
        {site + oak + "[[source]]\nresource = 'oak'\nurl = 'file:///etc/passwd'", 9, "https://"},
        {site + oak + oak, 8, "two resources have the id"}};
    for (const auto& [text, line, words] : cases) {
        try {
            read(text);
            ADD_FAILURE() << "Accepted: " << text;
        } catch (const Mistake& mistake) {
            EXPECT_THAT(mistake.what(),
                        testing::StartsWith("/srv/caviar.toml:" + std::to_string(line) + ": "))
                << text;
            EXPECT_THAT(mistake.what(), testing::HasSubstr(words));
        }
    }
}

}  // namespace
}  // namespace caviar::config
