using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using EmCluster.Client;
using EmCluster.Silo.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;

namespace EmCluster.Silo.Tests;

public sealed class TlsTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_job_goes_in_over_mutual_TLS_and_comes_out_over_HTTPS_and_a_stranger_cannot_connect()
    {
        var own = Issue("node");
        var pem = folder.Write("node.pem", own.ExportCertificatePem() + "\n" + own.GetECDsaPrivateKey()!.ExportPkcs8PrivateKeyPem());
        var settings = new NodeSettings
        {
            Jobs = new() { DataFolder = folder["store"], Threads = 1 },
            Urls = [ListeningUrl.Parse("https://127.0.0.1:0")!],
            Certificate = Certificates.ReadWithKey(pem, null, null),
            ClusterTls = new(own, null),
            SiloPort = FreePort.Next(),
            GatewayPort = FreePort.Next(),
            LogLevel = LogLevel.None,
        };
        await using var server = await TestServer.StartAsync(settings);

        using var member = OrleansClient(settings.GatewayPort, own);
        await member.StartAsync(Cancel);
        using var orleans = JobClient.OverOrleans(member.Services.GetRequiredService<IGrainFactory>());
        var id = (await orleans.SubmitAsync(RidgeJob.Write(folder, 2), cancellationToken: Cancel)).Id;
        Assert.Contains("fields.csv", (await orleans.WaitAsync(id, Cancel)).Files);
        await TestServer.AssertRefusedAsync(HttpStatusCode.NotFound, () => orleans.GetAsync("other", Cancel));

        using var handler = new SocketsHttpHandler();
        handler.SslOptions.CertificateChainPolicy = new() { TrustMode = X509ChainTrustMode.CustomRootTrust, CustomTrustStore = { own } };
        using var https = JobClient.OverHttp([server.Url], handler: handler);
        Assert.Equal(JobState.Done, (await https.FetchAsync(id, folder["out"], Cancel)).State);

        using var stranger = OrleansClient(settings.GatewayPort, Issue("stranger"));
        await Assert.ThrowsAnyAsync<OrleansException>(() => stranger.StartAsync(Cancel));
        await member.StopAsync(Cancel);
    }

    [Fact]
    public void With_an_authority_a_node_trusts_exactly_what_that_has_signed()
    {
        var (authority, other) = (Issue("authority", signs: true), Issue("authority", signs: true));
        var tls = new ClusterTls(Issue("node1", authority), [authority]);
        Assert.True(tls.Trusts(Issue("node2", authority)));
        Assert.False(tls.Trusts(Issue("node2", other)));
        Assert.False(tls.Trusts(null));
    }

    private static X509Certificate2 Issue(string name, X509Certificate2? issuer = null, bool signs = false)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(signs, false, 0, critical: true));
        var now = DateTimeOffset.UtcNow;
        return issuer is null
            ? request.CreateSelfSigned(now.AddDays(-2), now.AddDays(2))
            : request.Create(issuer, now.AddDays(-1), now.AddDays(1), [1]).CopyWithPrivateKey(key);
    }

    /// <summary>A client that accepts any server, so that only the server's check can fail.</summary>
    private static IHost OrleansClient(int gatewayPort, X509Certificate2 certificate)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new());
        builder.UseOrleansClient(client => client
            .UseStaticClustering(new IPEndPoint(IPAddress.Loopback, gatewayPort))
            .Configure<ClusterOptions>(cluster => cluster.ClusterId = "emcluster")
            .UseConnectionRetryFilter((_, _) => Task.FromResult(false))
            .UseTls(tls =>
            {
                new ClusterTls(certificate, null).Configure(tls);
                tls.AllowAnyRemoteCertificate();
            }));
        return builder.Build();
    }
}
