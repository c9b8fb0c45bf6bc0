using ClusterSegmentation.Batch.Network;
using ClusterSegmentation.Formats;

namespace ClusterSegmentation.Batch.Tests.Network;

public sealed class CertificatesTests : IDisposable
{
    private static readonly DateTimeOffset Tomorrow = DateTimeOffset.UtcNow.AddDays(1);

    private readonly TempFolder folder = new();

    public CertificatesTests() => Certificates.Create(folder["certs"], Tomorrow);

    private string Refusal => Assert.Throws<UserErrorException>(() => Credentials.Load(folder["certs"], NodeRole.Worker)).Message;

    [Fact]
    public void Keys_are_private_and_never_overwritten()
    {
        var key = File.ReadAllText(folder["certs/worker.key"]);

        Assert.False(Certificates.Create(folder["certs"], Tomorrow));
        File.Delete(folder["certs/coordinator.key"]);
        Assert.Contains("never overwritten", Assert.Throws<UserErrorException>(() => Certificates.Create(folder["certs"], Tomorrow)).Message);

        Assert.Equal(key, File.ReadAllText(folder["certs/worker.key"]));
        Assert.True(OperatingSystem.IsWindows() || File.GetUnixFileMode(folder["certs/worker.key"]) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));
    }

    [Fact]
    public void A_missing_or_damaged_file_is_named()
    {
        File.WriteAllText(folder["certs/worker.key"], "no key");
        Assert.Contains("damaged", Refusal);

        File.WriteAllText(folder["certs/worker.key"], "");
        Assert.Contains("worker.key is empty or a pipe", Refusal);

        File.Delete(folder["certs/worker.key"]);
        Assert.Contains("worker.key does not exist", Refusal);
    }

    [Fact]
    public void Files_of_two_authorities_are_refused()
    {
        Certificates.Create(folder["other"], Tomorrow);
        File.Copy(folder["other/ca.crt"], folder["certs/ca.crt"], overwrite: true);

        Assert.Contains("not a worker's certificate from the authority", Refusal);
    }

    [Fact]
    public void An_expired_certificate_is_refused_with_its_dates()
    {
        Directory.Delete(folder["certs"], recursive: true);
        Certificates.Create(folder["certs"], DateTimeOffset.UtcNow.AddHours(-1));

        Assert.Contains("is valid from", Refusal);
    }

    public void Dispose() => folder.Dispose();
}
