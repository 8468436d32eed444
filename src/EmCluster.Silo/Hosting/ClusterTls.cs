using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;

namespace EmCluster.Silo.Hosting;

/// <summary>
/// Mutual TLS between silos, and with Orleans clients. A peer is known by its certificate, not its name: the certificate is
/// this node's own, or one that leads to the cluster's authority. Each new connection uses the files as they are then.
/// </summary>
internal sealed class ClusterTls(RenewedFile<SslStreamCertificateContext> own, RenewedFile<X509Certificate2Collection>? authorities)
{
    public bool TrustsItself => Trusts(own.Current.TargetCertificate);

    public void Configure(TlsOptions options)
    {
        options.LocalCertificate = own.Current.TargetCertificate;
        options.ClientCertificateMode = options.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.RemoteCertificateValidation = (peer, sent, _) => Trusts(peer, sent?.ChainPolicy.ExtraStore);
        options.OnAuthenticateAsServer = (_, server) =>
        {
            var ssl = (SslServerAuthenticationOptions)server.SslServerAuthenticationOptions;
            ssl.ServerCertificate = null;
            ssl.ServerCertificateSelectionCallback = null;
            ssl.ServerCertificateContext = own.Current;
        };
        options.OnAuthenticateAsClient = (_, client) =>
        {
            var ssl = (SslClientAuthenticationOptions)client.SslClientAuthenticationOptions;
            ssl.TargetHost = "emcluster";
            ssl.ClientCertificates = null;
            ssl.LocalCertificateSelectionCallback = null;
            ssl.ClientCertificateContext = own.Current;
        };
    }

    /// <summary>The intermediates may be those that the peer has sent, this node's own, or among the authorities.</summary>
    public bool Trusts(X509Certificate2? peer, X509Certificate2Collection? sent = null)
    {
        var current = own.Current;
        if (peer is null || authorities is null)
        {
            return peer is not null && peer.RawDataMemory.Span.SequenceEqual(current.TargetCertificate.RawDataMemory.Span);
        }

        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(authorities.Current);
        chain.ChainPolicy.ExtraStore.AddRange(current.IntermediateCertificates.Concat(sent ?? []).ToArray());
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return chain.Build(peer);
    }
}
