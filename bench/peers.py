"""What people run today: python3 peers.py NAME ARGUMENTS. Each peer imports only what it needs."""
import sys

import numpy as np


def gaussian(d, k):
    matrix = np.random.default_rng(0).standard_normal((d, int(k)), np.float32)
    matrix *= np.float32(int(k) ** -0.5)
    return matrix


def sklearn_csv(source, target, eps):
    import pandas as pd
    from sklearn.random_projection import GaussianRandomProjection

    reduced = GaussianRandomProjection(eps=float(eps), random_state=0).fit_transform(pd.read_csv(source, header=None))
    pd.DataFrame(reduced).to_csv(target, header=False, index=False)


def numpy_csv(source, target, k):
    rows = np.loadtxt(source, np.float32, delimiter=",")
    np.savetxt(target, rows @ gaussian(rows.shape[1], k), "%.9g", ",")


def sklearn_npy(source, target, k):
    from sklearn.random_projection import GaussianRandomProjection

    np.save(target, GaussianRandomProjection(int(k), random_state=0).fit_transform(np.load(source)))


def numpy_npy(source, target, k):
    rows = np.load(source, mmap_mode="r")
    np.save(target, rows @ gaussian(rows.shape[1], k))


def sklearn_sparse(source, target, k, nonzeros):
    from sklearn.datasets import load_svmlight_file
    from sklearn.random_projection import SparseRandomProjection

    rows, _ = load_svmlight_file(source, dtype=np.float32)
    projection = SparseRandomProjection(int(k), density=int(nonzeros) / int(k), dense_output=True, random_state=0)
    np.save(target, projection.fit_transform(rows))


def sklearn_transposed(source, target, k):
    import pandas as pd
    from sklearn.random_projection import GaussianRandomProjection

    rows = pd.read_csv(source, sep="\t", index_col=0).T
    np.save(target, GaussianRandomProjection(int(k), random_state=0).fit_transform(rows))


def sklearn_h5ad(source, target, k, kind):
    import anndata
    from sklearn.random_projection import GaussianRandomProjection, SparseRandomProjection

    if kind == "sparse":
        projection = SparseRandomProjection(int(k), dense_output=True, random_state=0)
    else:
        projection = GaussianRandomProjection(int(k), random_state=0)
    np.save(target, projection.fit_transform(anndata.read_h5ad(source).X))


def load(source):
    if source.endswith(".npy"):
        return np.load(source)
    from scipy.sparse import load_npz

    return load_npz(source)


def sklearn_npz(source, target, k):
    from sklearn.random_projection import GaussianRandomProjection

    np.save(target, GaussianRandomProjection(int(k), random_state=0).fit_transform(load(source)))


def save_scores(target, scores):
    """Prints the variance that they keep."""
    np.save(target, scores)
    print(scores.var(0, dtype=np.float64).sum())


def scipy_svds(source, target, k):
    from scipy.sparse.linalg import LinearOperator, svds

    rows = load(source)
    turned, mean = rows.T, np.asarray(rows.mean(0)).ravel()

    def times(vectors):
        return rows @ vectors - mean @ vectors

    def turned_times(vectors):
        return turned @ vectors - np.multiply.outer(mean, vectors.sum(0))

    centred = LinearOperator(rows.shape, times, turned_times, times, rows.dtype, turned_times)
    left, values, _ = svds(centred, int(k), random_state=0)
    save_scores(target, left * values)


def sklearn_pca(source, target, k, solver):
    from sklearn.decomposition import PCA

    save_scores(target, PCA(int(k), svd_solver=solver, copy=False, random_state=0).fit_transform(load(source)))


def scanpy_pca(source, target, k, solver):
    import scanpy

    save_scores(target, scanpy.pp.pca(load(source), int(k), svd_solver=solver))


def variance_of(source):
    print(np.load(source).var(0, dtype=np.float64).sum())


def peak():
    """Prints the most float32 multiply-adds a second that BLAS reaches on all cores."""
    from timeit import repeat

    square = np.ones((2048, 2048), np.float32)
    print(2048**3 / min(repeat(lambda: np.matmul(square, square), number=1, repeat=49)))


def summarize(ratios, eps):
    print(np.count_nonzero(np.abs(ratios - 1) > float(eps)), ratios.min(), ratios.max())


def scipy_pdist(original, reduced, eps):
    from scipy.spatial.distance import pdist

    summarize(pdist(np.load(reduced), "sqeuclidean") / pdist(np.load(original), "sqeuclidean"), eps)


def numpy_gram(original, reduced, eps):
    def distances(path):
        rows = np.load(path).astype(np.float64)
        gram = rows @ rows.T
        norms = gram.diagonal().copy()
        gram *= -2
        gram += norms
        gram += norms[:, None]
        np.fill_diagonal(gram, 1)
        return gram

    ratios = distances(reduced)
    ratios /= distances(original)
    summarize(ratios, eps)


def sklearn_pairs(original, reduced, eps):
    """By bands of rows against the later ones. The sparse rows are filled in, which is far quicker here."""
    from sklearn.metrics.pairwise import euclidean_distances

    before, after = load(original).toarray(), load(reduced)
    outside = 0
    for first in range(0, len(before), 2048):
        band, later = slice(first, first + 2048), slice(first, None)
        old, new = (euclidean_distances(rows[band], rows[later], squared=True) for rows in (before, after))
        outside += np.count_nonzero(np.triu(np.abs(new - old) > float(eps) * old, 1))
    print(outside)


def blas():
    from threadpoolctl import threadpool_info

    pools = threadpool_info()
    print(", ".join(f"{pool['internal_api']} {pool['version']} ({pool.get('architecture')})" for pool in pools))


globals()[sys.argv[1]](*sys.argv[2:])
