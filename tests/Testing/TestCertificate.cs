using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace EmCluster.Testing;

internal static class TestCertificate
{
    /// <summary>A certificate for the loopback addresses, with its key.</summary>
    public static X509Certificate2 Issue(string name, X509Certificate2? issuer = null, bool signs = false)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        names.AddIpAddress(IPAddress.IPv6Loopback);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(signs, false, 0, critical: true));
        var now = DateTimeOffset.UtcNow;
        return issuer is null
            ? request.CreateSelfSigned(now.AddDays(-2), now.AddDays(2))
            : request.Create(issuer, issuer.NotBefore, issuer.NotAfter, RandomNumberGenerator.GetBytes(8)).CopyWithPrivateKey(key);
    }

    /// <summary>The text of a file with a certificate, its intermediates and its key.</summary>
    public static string Pem(params X509Certificate2[] chain) => string.Join(
        '\n', chain.Select(one => one.ExportCertificatePem()).Append(chain[0].GetECDsaPrivateKey()!.ExportPkcs8PrivateKeyPem()));
}
