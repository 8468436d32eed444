using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;

namespace EmCluster.Silo.Hosting;

/// <summary>
/// Mutual TLS between silos, and with Orleans clients. A peer is known by its certificate, not its name: the certificate is
/// this node's own, or one that the cluster's authority has signed.
/// </summary>
internal sealed class ClusterTls(X509Certificate2 own, X509Certificate2Collection? authorities)
{
    public void Configure(TlsOptions options)
    {
        options.LocalCertificate = own;
        options.ClientCertificateMode = options.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.RemoteCertificateValidation = (peer, _, _) => Trusts(peer);
        options.OnAuthenticateAsClient = (_, client) => client.TargetHost = "emcluster";
    }

    public bool Trusts(X509Certificate2? peer)
    {
        if (peer is null || authorities is null)
        {
            return peer is not null && peer.RawDataMemory.Span.SequenceEqual(own.RawDataMemory.Span);
        }

        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return chain.Build(peer);
    }
}
