namespace SagaLedger.Tests.Scripts;

/// <summary>Runs the scripts' installer on a scratch folder, with stand-ins for Debian's programs.</summary>
public sealed class DebianInstallTests : IDisposable
{
    private const string Policy = "usr/sbin/policy-rc.d";
    private const string Enabled = "etc/systemd/system/multi-user.target.wants";
    private const string InstallAll = "install_packages 'nginx pgbouncer postgresql rabbitmq-server' ''";

    private readonly Scratch root = new();

    public DebianInstallTests()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs the programs of a Linux.");
        string[] folders =
        [
            "bin", "usr/sbin", "usr/lib/postgresql/15/bin", "lib/systemd/system", "var/lib", "etc/init.d", "etc/rc2.d",
            Enabled, "running", "started", "unconfigured",
        ];
        Array.ForEach(folders, folder => Directory.CreateDirectory(PathOf(folder)));

        // Nothing else is on the PATH, so no real package manager can be reached.
        var standIn = Repository.PathOf("tests/SagaLedger.Tests/Scripts/debian-stand-in");
        foreach (var name in "apt-get dpkg systemctl update-rc.d invoke-rc.d id sudo".Split(' '))
            File.CreateSymbolicLink(PathOf($"bin/{name}"), standIn);

        foreach (var name in "bash cat chmod dirname flock grep ls mv rm touch".Split(' '))
            File.CreateSymbolicLink(
                PathOf($"bin/{name}"), $"{(File.Exists($"/bin/{name}") ? "" : "/usr")}/bin/{name}");
    }

    public void Dispose() => root.Dispose();

    [Theory]
    [InlineData(true, "0")]
    [InlineData(true, "1000")]
    [InlineData(false, "0")]
    public async Task New_servers_are_never_started_and_are_left_disabled(bool hasSystemd, string userId)
    {
        SetSystemd(hasSystemd);

        (await RunAsync(InstallAll, userId: userId)).Succeeded();

        AssertNoServerIsOn();
        Assert.Empty(Names("started").Except(["logrotate.timer"]));
        Assert.False(File.Exists(PathOf(Policy)));
    }

    [Theory]
    [InlineData(true, 0)]
    [InlineData(false, 0)]
    [InlineData(false, 101)]
    public async Task An_existing_policy_is_kept_and_what_it_lets_start_is_stopped(bool hasSystemd, int verdict)
    {
        SetSystemd(hasSystemd);
        (await RunAsync($"printf '#!/bin/sh\nexit {verdict}' >$ROOT/{Policy}; chmod 755 $ROOT/{Policy}")).Succeeded();

        (await RunAsync(InstallAll)).Succeeded();

        AssertNoServerIsOn();
        Assert.Equal(verdict == 0, Names("started").Contains("nginx.service"));
        Assert.Equal($"#!/bin/sh\nexit {verdict}", File.ReadAllText(PathOf(Policy)));
    }

    [Fact]
    public async Task A_server_that_was_there_before_stays_enabled_and_running()
    {
        SetSystemd(true);
        (await RunAsync("apt-get install postgresql nginx")).Succeeded();

        (await RunAsync(InstallAll)).Succeeded();

        Assert.Equal(["logrotate.timer", "nginx.service", "postgresql.service"], Names(Enabled));
        Assert.Equal(Names(Enabled), Names("running"));
        Assert.Equal(["S01nginx", "S01postgresql"], Names("etc/rc2.d"));
    }

    [Fact]
    public async Task A_new_PostgreSQL_is_switched_off_though_its_service_came_earlier_with_PgBouncer()
    {
        SetSystemd(true);
        (await RunAsync("apt-get install pgbouncer")).Succeeded();

        (await RunAsync("install_packages postgresql ''")).Succeeded();

        Assert.Equal(["pgbouncer.service"], Names(Enabled));
        Assert.Equal(["pgbouncer.service"], Names("running"));
    }

    [Theory]
    [InlineData("failure")]
    [InlineData("TERM")]
    [InlineData("KILL")]
    public async Task An_install_that_is_cut_short_fails_and_leaves_no_server_on(string trouble)
    {
        SetSystemd(true);

        Assert.NotEqual(0, (await RunAsync(InstallAll, trouble)).ExitCode);
        if (trouble == "KILL")
        {
            // Whoever finishes the packages by hand starts no server, and the next script disables them.
            (await RunAsync("dpkg --configure -a; finish_killed_install")).Succeeded();
        }

        AssertNoServerIsOn();
        Assert.Empty(Names("unconfigured"));
        Assert.False(File.Exists(PathOf(Policy)));
    }

    private void AssertNoServerIsOn()
    {
        Assert.Equal(7, Names("lib/systemd/system").Count);
        Assert.Equal(["logrotate.timer"], Names(Enabled));
        Assert.Empty(Names("running").Except(["logrotate.timer"]).Concat(Names("etc/rc2.d")).Concat(Names("var/lib")));
    }

    private void SetSystemd(bool isRunning)
    {
        if (isRunning)
            Directory.CreateDirectory(PathOf("run/systemd/system"));
        else
            File.Delete(PathOf("bin/systemctl"));
    }

    private Task<Finished> RunAsync(string script, string trouble = "", string userId = "0") => Child.RunAsync(
        "/bin/bash",
        ["-euo", "pipefail", "-c", $". scripts/lib/install.sh; system_root=$ROOT; {script}"],
        new() { ["PATH"] = PathOf("bin"), ["ROOT"] = root.Folder, ["TROUBLE"] = trouble, ["USER_ID"] = userId });

    private string PathOf(string path) => Path.Combine(root.Folder, path);

    private List<string> Names(string folder) =>
        [.. new DirectoryInfo(PathOf(folder)).GetFiles().Select(file => file.Name).Order(StringComparer.Ordinal)];
}
