using System.Net;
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
        var own = TestCertificate.Issue("node");
        var pem = folder.Write("node.pem", TestCertificate.Pem(own));
        var settings = new NodeSettings
        {
            Jobs = new() { DataFolder = folder["store"], Threads = 1 },
            Urls = [ListeningUrl.Parse("https://127.0.0.1:0")!],
            Certificate = Certificates.Watch(pem, null, null),
            ClusterTls = Tls(own),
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

        using var stranger = OrleansClient(settings.GatewayPort, TestCertificate.Issue("stranger"));
        await Assert.ThrowsAnyAsync<OrleansException>(() => stranger.StartAsync(Cancel));
        await member.StopAsync(Cancel);
    }

    [Fact]
    public void With_an_authority_a_node_trusts_exactly_what_leads_to_that()
    {
        var authority = TestCertificate.Issue("authority", signs: true);
        var other = TestCertificate.Issue("authority", signs: true);
        var intermediate = TestCertificate.Issue("intermediate", authority, signs: true);
        var tls = Tls(TestCertificate.Issue("node1", authority), authority);
        Assert.True(tls.Trusts(TestCertificate.Issue("node2", authority)));
        Assert.True(tls.Trusts(TestCertificate.Issue("node2", intermediate), sent: [intermediate]));
        Assert.False(tls.Trusts(TestCertificate.Issue("node2", other), sent: [other]));
        Assert.False(tls.Trusts(null));
    }

    private static ClusterTls Tls(X509Certificate2 own, X509Certificate2? authority = null) =>
        new(new(() => Certificates.WithChain([own])), authority is null ? null : new(() => [authority]));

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
                Tls(certificate).Configure(tls);
                tls.AllowAnyRemoteCertificate();
            }));
        return builder.Build();
    }
}
