"""Company directories: OpenLDAP, and Samba as a domain controller of Active Directory."""

import subprocess
from base64 import b64encode

import pytest

from servers import Server, free_port, listens, make_certificate, require_root

BASE = "dc=example,dc=org"
ADMIN = f"cn=admin,{BASE}"


def ldap_section(url, more):
    return f'[ldap]\nurl = "{url}"\nbase = "{BASE}"\n{more}\n'


class Slapd(Server):
    """It takes a name with an empty password for an anonymous bind, as Active Directory does."""

    def start(self):
        make_certificate(self.folder)
        schemas = ("core", "cosine", "inetorgperson", "nis")
        lines = [f"include /etc/ldap/schema/{each}.schema" for each in schemas]
        lines += ["modulepath /usr/lib/ldap", "moduleload back_mdb", "allow bind_anon_dn"]
        lines += [f"TLSCertificateFile {self.folder}/cert.pem"]
        lines += [f"TLSCertificateKeyFile {self.folder}/key.pem", "database mdb", f"suffix {BASE}"]
        lines += [f"rootdn {ADMIN}", "rootpw root", f"directory {self.folder}"]
        self.url = f"ldap://127.0.0.1:{self.port}"
        self.tls_url = f"ldaps://127.0.0.1:{free_port()}"
        self.write("conf", "\n".join(lines))
        self.run()
        self.change(f"dn: {BASE}\nobjectClass: domain\n")
        for name in ("erin", "alice"):
            self.hire(name)
        self.change(f"dn: cn=desk,{BASE}\nobjectClass: groupOfNames\nmember: uid=erin,{BASE}\n")

    def run(self):
        urls = f"{self.url} {self.tls_url}"
        self.spawn("/usr/sbin/slapd", "-d0", "-h", urls, "-f", self.folder / "conf")

    def change(self, ldif):
        command = ["ldapadd", "-x", "-H", self.url, "-D", ADMIN, "-w", "root"]
        subprocess.run(command, input=ldif, text=True, check=True, capture_output=True)

    def hire(self, name, mail=None):
        entry = {"dn": f"uid={name},{BASE}", "cn": f"{name} Evans", "uid": name}
        lines = [f"{key}:: {b64encode(value.encode()).decode()}" for key, value in entry.items()]
        lines += ["objectClass: inetOrgPerson", "objectClass: shadowAccount", "sn: Evans"]
        lines += [f"mail: {mail or name + '@example.org'}", "userPassword: company", ""]
        self.change("\n".join(lines))

    def set(self, name, attribute, value):
        self.change(
            f"dn: uid={name},{BASE}\nchangetype: modify\nreplace: {attribute}\n"
            f"{attribute}: {value}\n"
        )


class Samba(Server):
    """The domain example.org, of which only LDAP is served."""

    def __init__(self):
        require_root()
        if listens(389) or listens(636):
            pytest.skip("LDAP's ports are in use, and Samba takes no others")
        super().__init__()
        self.port = 636
        self.config = self.write("empty.conf", "")

    def start(self):
        make_certificate(self.folder)
        settings = {
            "server services": "ldap",
            "interfaces": "127.0.0.1",
            "bind interfaces only": "yes",
            "vfs objects": "acl_xattr xattr_tdb",
            "tls certfile": self.folder / "cert.pem",
            "tls keyfile": self.folder / "key.pem",
            "tls cafile": self.folder / "cert.pem",
            "log file": self.folder / "log",
            "pid directory": self.folder,
            "ncalrpc dir": self.folder / "rpc",
        }
        options = [f"--option={name}={value}" for name, value in settings.items()]
        domain = "--realm=EXAMPLE.ORG --domain=EXAMPLE --host-name=dc --host-ip=127.0.0.1".split()
        own = ["--dns-backend=NONE", f"--targetdir={self.folder}"]
        self.tool("domain", "provision", *domain, *own, *options)
        self.config = self.folder / "etc/smb.conf"
        program = ["/usr/sbin/samba", "--interactive", "--model=single", "-s", self.config]
        self.spawn(*program, *options, stdin=subprocess.PIPE)  # It ends with its input.

    def tool(self, *words):
        command = ["samba-tool", *words, "-s", self.config]
        done = subprocess.run(command, text=True, capture_output=True)
        assert done.returncode == 0, done.stdout + done.stderr
